"""The page's editor, its scripts, its manual, and using it by keyboard."""

import json
import re

from in_browser import LAPTOP, ROOT, InBrowser, golden_figure
from playwright.sync_api import expect


class Editing(InBrowser):
    def test_a_mistake_is_marked_at_its_place_as_one_types(self):
        self.write('let rate = 5%\nshow ["é😀", ')
        self.page.keyboard.type("rtae]")
        expect(self.page.locator(".CodeMirror-lint-mark-error")).to_have_text("rtae")
        expect(self.page.locator("#problems")).to_contain_text("Did you mean rate?")
        self.press("Line 2")
        self.page.keyboard.insert_text("rate")
        expect(self.page.locator("#verdict")).to_have_text("No mistakes found before running")
        expect(self.page.locator(".CodeMirror-lint-mark-error")).to_have_count(0)

    def test_a_script_that_does_not_parse_is_marked_and_refused(self):
        for script, message in {"show (1 +": "expected a value", 'use "absent.plan"': "there is no file"}.items():
            self.write(script)
            expect(self.page.locator("#problems li.error")).to_contain_text(message)
            expect(self.page.locator(".CodeMirror-lint-mark-error").first).to_be_visible()
            self.assertIn(message, self.run_script(status="Stopped by an error"))

    def test_words_are_coloured_by_their_part(self):
        self.write('let pay = round(7%)  # note\nshow "a {pay + 1} b" as "T"')
        styles = {"keyword": "let show as", "def": "pay", "builtin": "round", "number": "7% 1", "comment": "# note"}
        for style, words in styles.items():
            self.assertEqual(" ".join(self.page.locator(f"#editor .cm-{style}").all_inner_texts()), words)

    def test_a_word_an_option_a_table_and_a_field_are_completed(self):
        self.run_script("let my_result = {liability: 1}\n")
        cases = {
            "show annuity_cer": "show annuity_certain",
            "show my_r": "show my_result",
            "show my_result.li": "show my_result.liability",
            "show pension(1, per_y": "show pension(1, per_year: ",
            'show table("1983': 'show table("1983 GAM"',
        }
        for typed, whole in cases.items():
            with self.subTest(typed):
                self.write(f"let my_result = {{liability: 1}}\n{typed}")
                self.page.keyboard.press("Control+Space")
                expect(self.page.locator(".CodeMirror-hint-active")).to_be_visible()
                self.page.keyboard.press("Enter")
                self.assertEqual(self.script().splitlines()[-1], whole)

    def test_tab_takes_a_word_that_is_offered_unasked_and_enter_does_not(self):
        for key, script in {"Enter": "show annuity_cer\n", "Tab": "show annuity_certain"}.items():
            self.write("show ")
            self.page.keyboard.type("annuity_cer")
            expect(self.page.locator(".CodeMirror-hint")).to_have_text(["annuity_certain"])
            self.page.keyboard.press(key)
            self.assertEqual(self.script(), script)

    def test_help_shows_under_the_mouse_and_leads_to_the_reference(self):
        self.page.locator("#editor .cm-builtin", has_text="spliced").hover()
        expect(self.page.locator("#tip")).to_contain_text("spliced(")
        self.page.locator("#tip a").click()
        expect(self.page.locator("#page h2#spliced")).to_be_in_viewport()

    def test_the_script_survives_a_reload_and_opening_an_example(self):
        self.write("show 1234")
        self.page.get_by_label("Open script").select_option("plans/margins.plan")
        self.assertEqual(self.script(), (ROOT / "plans/margins.plan").read_text())
        self.page.get_by_label("Open script").select_option("plans/county.plan")
        self.reload()
        self.assertEqual(self.script(), "show 1234")
        self.page.once("dialog", lambda asked: asked.accept())
        self.press("Restore the original")
        self.assertEqual(self.script(), (ROOT / "plans/county.plan").read_text())

    def test_two_tabs_do_not_undo_each_others_work(self):
        other = self.open_page()
        self.page.bring_to_front()
        self.write("show 1234")
        expect(other.locator("#editor")).to_contain_text("show 1234")
        other.locator("#editor .CodeMirror-scroll").click()
        other.keyboard.press("Control+End")
        other.keyboard.insert_text("5")
        expect(self.page.locator("#editor")).to_contain_text("show 12345")

    def test_a_script_that_another_tab_deletes_is_not_lost_in_silence(self):
        self.press("New")
        other = self.open_page()
        self.page.once("dialog", lambda asked: asked.accept())
        self.press("Delete")
        expect(other.get_by_role("alert")).to_contain_text("my_plan.plan was deleted")
        self.assertIn("plan my_plan", self.script(other))

    def test_scripts_from_the_disk_are_decoded_and_can_use_each_other(self):
        (self.folder / "terms.plan").write_bytes('let name = "Zoë"\r\n'.encode("utf-16"))
        self.drop(self.folder / "terms.plan", self.file("main.plan", 'use "terms.plan"\nshow name'))
        expect(self.page.get_by_label("Open script")).to_have_value("main.plan")
        self.assertIn("Zoë", self.run_script())

    def test_a_new_script_runs_and_can_be_renamed(self):
        self.press("New")
        self.assertIn("By status", self.run_script())
        text = self.script()
        self.page.get_by_label("discount_rate", exact=True).fill("5%")
        self.page.once("dialog", lambda asked: asked.accept("acme"))
        self.press("Rename")
        self.assertIn("discount_rate = 5%", self.run_script())
        self.reload()
        expect(self.page.locator("optgroup[label='Your scripts']")).to_have_text("acme.plan")
        self.assertEqual(self.script(), text)

    def test_it_works_by_keyboard_alone(self):
        keys = self.page.keyboard
        keys.press("Tab")
        keys.press("Enter")
        expect(self.shown).to_contain_text(golden_figure("liability"))
        reached = []
        for _ in range(30):
            keys.press("Tab")
            reached.append(self.page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent"))
            if reached[-1] == "Script":
                keys.press("Control+End")
                keys.type("show 6 * 7 + round")
                keys.press("F1")
                expect(self.page.locator("#tip")).to_contain_text("round(")
                keys.type("(0)")
                keys.press("Control+Enter")
                expect(self.shown).to_contain_text(re.compile(r"42\s*Assumptions"))
            if reached[-1] == "Question":
                break
        wanted = {"Open script", "Script", "Manual", "Add files…", "Download the report", "Question"}
        self.assertEqual(wanted - set(reached), set())

    def test_it_fits_a_laptop(self):
        self.page.get_by_label("Open script").select_option("plans/funding_report.plan")
        self.run_script()
        for width in (LAPTOP["width"], 1024):
            self.page.set_viewport_size(LAPTOP | {"width": width})
            self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), width)
            for control in ("#run", "#download-script", "#search", "#prompt"):
                expect(self.page.locator(control)).to_be_in_viewport(ratio=1)
        self.press("Hide the script")
        self.assertGreater(self.page.locator("#work").bounding_box()["width"], 1000)


class Manual(InBrowser):
    def contents(self):
        return json.loads(self.page.locator("#contents").text_content())

    def test_an_example_a_recipe_and_an_entry_of_the_reference_can_be_run(self):
        self.page.get_by_role("link", name="Examples").click()
        self.page.get_by_role("link", name="accounting.plan").click()
        self.assertEqual(self.script(), (ROOT / "plans/accounting.plan").read_text())
        self.page.get_by_role("link", name="Cookbook", exact=True).click()
        self.page.get_by_role("link", name="frozen.plan").first.click()
        self.assertEqual(self.script(), (ROOT / "plans/cookbook/frozen.plan").read_text())
        self.page.get_by_label("Search the manual").fill("annuity_certain")
        self.page.locator("#page a").first.click()
        self.page.locator("#annuity_certain ~ button").first.click()
        expect(self.shown.locator("pre.question + article")).to_contain_text(re.compile(r"\d"))

    def test_every_example_of_the_manual_runs(self):
        examples = 0
        for path, page in self.contents()["pages"].items():
            for number in range(page["html"].count("data-script")):
                with self.subTest(page=path, example=number + 1):
                    self.page.evaluate("(path) => { location.hash = path }", path)
                    self.page.get_by_role("button", name="Open and run this example").nth(number).click()
                    self.assertRegex(self.ended(), r"^Finished in [\d.]+ s$", self.shown.inner_text())
                    examples += 1
        self.assertGreater(examples, 50)

    def test_every_link_within_the_page_leads_somewhere(self):
        contents = self.contents()
        pages = {path: page["html"] for path, page in contents["pages"].items()}
        addresses = re.findall(
            r'href="#([^"]+)"', "".join([*pages.values(), (ROOT / "web/page/page.html").read_text()])
        )
        self.assertGreater(len(addresses), 300)
        for path, _, heading in (address.partition(":") for address in addresses):
            self.assertIn(path, {*pages, *contents["samples"], "results"})
            if heading:
                self.assertIn(f'id="{heading}"', pages[path], path)
