"""Each limit in docs/limits.md can be reached, and past it the refusal is clear, under a cap on memory and time."""

import io
import os
import re
import resource
import signal
import subprocess
import tempfile
import unittest
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

import openpyxl
from accrue_command import ACCRUE

MEMORY_BYTES = 4 << 30
CPU_SECONDS = 120
SYMBOLS = subprocess.run(["nm", "-D", ACCRUE], capture_output=True, text=True, check=True).stdout
IMPORTS = set(re.findall(r" [Uw] (\w+)", SYMBOLS))
# A sanitizer reserves terabytes of address space.
SANITIZED = "__asan_init" in SYMBOLS or "__tsan_init" in SYMBOLS
BULKY = unittest.skipIf(SANITIZED and os.environ.get("ACCRUE_ONE_CASE_IN", "1") != "1", "too slow for CI")

SAMPLE = "sample_plan, sample_basis, sample_member"
WRAPPED = "let wrapped(x, n) = if n == 0 then x else wrapped([x], n - 1)\n"
MANY_ROWS = "show [{n: n} for n in 1..100_000]\n"
ENDLESS = "let slow(n) = if n == 0 then 0 else slow(n - 1) + slow(n - 1)\nshow slow(99)\n"


class Capped(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.script = self.folder / "script.plan"
        self.caps = {resource.RLIMIT_CPU: CPU_SECONDS} | ({} if SANITIZED else {resource.RLIMIT_AS: MEMORY_BYTES})

    def accrue(
        self, *arguments: str | Path, source: IO[bytes] | None = None, sink: int = subprocess.PIPE, signals: bool = True
    ) -> subprocess.CompletedProcess[str]:
        """Without `signals`, the program inherits Python's choice to ignore SIGPIPE."""

        def cap() -> None:
            for kind, most in self.caps.items():
                resource.setrlimit(kind, (most, most))

        # Each thread reserves address space, so their number is fixed.
        return subprocess.run(
            [ACCRUE, *arguments, *(["--threads", "2"] if arguments[0] == "run" else [])],
            stdin=source,
            stdout=sink,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=cap,
            restore_signals=signals,
        )

    def gives(self, script: str, answer: object) -> None:
        self.script.write_text(script)
        done = self.accrue("run", self.script, "--format", "csv")
        self.assertEqual((done.returncode, done.stdout), (0, f"value\n{answer}\n"), done.stderr)

    def fails(self, done: subprocess.CompletedProcess[str], message: str) -> None:
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.stderr.count("error:"), 1, done.stderr)
        self.assertLess(len(done.stderr), 2_000)

    def refuses(self, script: str, message: str) -> None:
        self.script.write_text(script)
        self.fails(self.accrue("run", self.script), message)

    def stops_at(self, limit: int, script: Callable[[int], str], message: str) -> None:
        """`script(n)` shows n."""
        self.gives(script(limit), limit)
        self.refuses(script(limit + 1), message)


class Scripts(Capped):
    def test_size(self) -> None:
        self.stops_at(10_000_000, lambda n: f"show {n} #".ljust(n, "x"), "longer than 10000000 bytes")

    def test_nesting(self) -> None:
        self.stops_at(200, lambda n: "show " + "(1 + " * (n - 1) + "1" + ")" * (n - 1), "nested more than 200 deep")

    def test_every_form_of_nesting(self) -> None:
        pairs = ["()", "[]", ("{a: ", "}"), ('"{', '}"'), ("sqrt(", ")"), ("{let a = ", "; a}")]
        prefixes = ["-", "2 ^ ", "x => ", "if true then 1 else "]
        for before, after in [(pair[0], pair[1]) for pair in pairs] + [(prefix, "") for prefix in prefixes]:
            with self.subTest(before):
                self.refuses(f"show {before * 100_000}1{after * 100_000}", "nested more than 200 deep")

    def test_chains(self) -> None:
        message = "more than 1000 operations are chained"
        self.stops_at(1_000, lambda n: "show 0" + " + 1" * n, message)
        for link in " * 1", " and true", ".a", "[0]", "(1)", " |> sqrt", " with {a: 1}":
            with self.subTest(link):
                self.refuses("show 1" + link * 20_000, message)
        self.refuses("show " + "not " * 20_000 + "true", message)
        self.refuses("show [1" + " for a in [1]" * 20_000 + "]", message)

    def test_use(self) -> None:
        def chain(depth: int) -> str:
            for n in range(1, depth + 1):
                below = f'use "{n - 1}.plan"' if n > 1 else "let n0 = 0"
                (self.folder / f"{n}.plan").write_text(f"{below}\nlet n{n} = n{n - 1} + 1")
            return f'use "{depth}.plan"\nshow n{depth}'

        self.stops_at(200, chain, "use each other more than 200 deep")
        (self.folder / "other.plan").write_text('use "script.plan"')
        self.refuses('use "other.plan"', "script.plan uses itself")

    def test_recursion(self) -> None:
        message = "call each other more than 10000 deep"
        self.stops_at(10_000, lambda n: f"let f(n) = if n == 1 then 1 else 1 + f(n - 1)\nshow f({n})", message)
        self.refuses("let f(n) = f(n + 1)\nshow f(1)", message)
        self.refuses("let f(g) = g(g)\nshow f(f)", message)

    def test_calls_and_expressions_together(self) -> None:
        # Each call is 100 deep: its `if`, 98 sums and the next call.
        deep = "let f(n) = if n == 1 then 1 else " + "(0 + " * 98 + "1 + f(n - 1)" + ")" * 98
        self.gives(f"{deep}\nshow f(1_000)", 1_000)
        # AddressSanitizer cannot follow an exception that is thrown from over 64 MB of stack.
        if not SANITIZED:
            self.refuses(f"{deep}\nshow f(1_001)", "more than 100000 deep")

    @BULKY
    def test_a_long_chain_of_functions_is_freed(self) -> None:
        self.gives(
            "let wrapped(f, n) = if n == 0 then f else wrapped(x => f(x), n - 1)\n"
            "let longer(f, n) = if n == 0 then f else longer(wrapped(f, 3_000), n - 1)\n"
            "show kind(longer(x => x, 2_000))",
            "function",
        )

    def test_nested_values(self) -> None:
        def script(depth: int) -> str:
            return f"{WRAPPED}show wrapped([{depth}], {depth})[0]" + "[0]" * depth

        self.stops_at(200, script, "value is nested more than 200 deep")
        self.refuses("let f(x) = f({a: x})\nshow f(1)", "value is nested more than 200 deep")

    @BULKY
    def test_list_length(self) -> None:
        message = "more than 20000000 items"
        self.stops_at(20_000_000, lambda n: f"show length(1..{n})", message)
        self.refuses("show 1..1e15", message)
        self.refuses("show 0..1 by 1e-300", message)
        self.refuses("show [a for a in 1..100_000 for b in 1..100_000]", message)

    def test_lists_within_a_list(self) -> None:
        message = "more than 20000000 items in all"
        million = "let million = 1..1_000_000\n"
        self.stops_at(20, lambda n: f"{million}show length([million for i in 1..{n}])", message)
        self.refuses("show [1..1_000_000 for i in 1..1_000_000]", message)
        self.refuses("show [[1..10_000 for i in 1..100] for j in 1..1_000_000]", message)
        self.refuses("let f(x) = f([x, x])\nshow f(1)", message)

    def test_bytes_that_are_not_text(self) -> None:
        self.script.write_text('input name = "a"\nshow name')
        done = self.accrue("run", self.script, "--set", os.fsdecode(b"name=\xe9"))
        self.assertEqual(done.returncode, 2)
        self.assertIn("not UTF-8 text", done.stderr)
        self.assertEqual(self.accrue("eval", os.fsdecode(b'"caf\xe9"')).stdout, "café\n")

    def test_text(self) -> None:
        message = "text is longer than 10000000 bytes"
        most = f'let tenth = "{"x" * 1_000_000}"\nlet most = "{"{tenth}" * 10}"\n'
        self.gives(most + 'show most == "{most}"', "true")
        self.refuses(most + 'show "{most}x"', message)
        self.refuses('let f(x) = f("{x}{x}")\nshow f("x")', message)

    @unittest.skipIf(SANITIZED, "memory cannot be capped")
    def test_memory_runs_out(self) -> None:
        self.caps[resource.RLIMIT_AS] = 1 << 30
        self.refuses("show [{a: 1..10_000_000} for i in 1..1_000]", "not enough memory")


class Files(Capped):
    def rows(self, text: str, answer: str = "length(rows)") -> str:
        (self.folder / "rows.csv").write_text(text)
        return f'let rows = read_rows("rows.csv")\nshow {answer}'

    def test_ten_million_members(self) -> None:
        (self.folder / "members.csv").write_text("age\n" + "40\n" * 10_000_000)
        self.gives('show sum(census("members.csv").age)', 400_000_000)

    def test_rows(self) -> None:
        # Empty rows count, and cost least.
        def script(rows: int) -> str:
            return self.rows("n\n1\n" + "\n" * (rows - 3) + f"{rows}\n", "last(rows.n)")

        self.stops_at(50_000_000, script, "more than the 50000000 rows")

    def test_columns(self) -> None:
        def script(width: int) -> str:
            numbers = range(1, width + 1)
            return self.rows(
                ",".join(f"c{n}" for n in numbers) + "\n" + ",".join(map(str, numbers)), f"rows.c{width}[0]"
            )

        self.stops_at(10_000, script, "more than the 10000 columns")

    def test_cells(self) -> None:
        header = ",".join(f"c{n}" for n in range(1_000))

        def script(rows: int) -> str:
            return self.rows(f"{header}\n{'1,' * 999}{rows}" + "\n" * (rows - 1), "rows.c999[0]")

        self.refuses(script(1_000_001), "more than the 1000000000 cells")
        if not SANITIZED:
            # Room for every cell is reserved, though empty rows use none.
            self.caps[resource.RLIMIT_AS] = 12 << 30
            self.gives(script(1_000_000), 1_000_000)

    def test_cell_size(self) -> None:
        def script(size: int) -> str:
            return self.rows(f"n,note\n{size},{'x' * size}\n", "rows.n[0]")

        self.stops_at(100_000, script, "row 2: a cell has more than the 100000 bytes")

    @BULKY
    def test_unpacked_workbook(self) -> None:
        book = openpyxl.Workbook()
        book.worksheets[0].append(["n"])
        book.worksheets[0].append([2])
        small = io.BytesIO()
        book.save(small)
        with zipfile.ZipFile(small) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        sheet = parts.pop("xl/worksheets/sheet1.xml")

        def script(megabytes: int) -> str:
            with zipfile.ZipFile(self.folder / "book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for name, part in parts.items():
                    archive.writestr(name, part)
                with archive.open("xl/worksheets/sheet1.xml", "w") as padded:
                    padded.write(sheet)
                    padded.writelines([b" " * 1_000_000] * megabytes)
            return 'show read_rows("book.xlsx").n[0]'

        self.gives(script(999), 2)
        self.refuses(script(1_000), "unpacks to more than the 1000000000 bytes")

    def test_a_file_that_is_read_whole(self) -> None:
        with (self.folder / "holes.csv").open("wb") as file:
            file.truncate(2_000_000_001)
        self.refuses('show census("holes.csv")', "longer than 2000000000 bytes")

    def test_what_is_not_a_file(self) -> None:
        for path, message in (str(self.folder), "is a folder"), ("/dev/zero", "is a device"):
            with self.subTest(path):
                self.fails(self.accrue("run", path), message)
                for script in 'use "%s"', 'show census("%s")', 'show read_rows("%s")', 'show read_table("%s")':
                    self.refuses(script % path, message)
        self.fails(self.accrue("check", "/dev/zero"), "is a device")

    def test_a_table_from_a_pipe(self) -> None:
        self.script.write_text('show rate(read_table("/dev/stdin"), 60)')
        with subprocess.Popen(["printf", "age,rate\n60,0.25\n61,1\n"], stdout=subprocess.PIPE) as rates:
            self.assertEqual(self.accrue("run", self.script, source=rates.stdout).stdout, "0.25\n")

    def test_an_endless_script(self) -> None:
        with subprocess.Popen(["yes", "# more"], stdout=subprocess.PIPE) as endless:
            self.fails(self.accrue("run", "/dev/stdin", source=endless.stdout), "longer than 10000000 bytes")


class Valuations(Capped):
    def test_trials(self) -> None:
        self.stops_at(10_000_000, lambda n: f"show length(simulate(loss({SAMPLE}), trials: {n}))", "10000000")

    def test_work_that_would_take_hours(self) -> None:
        self.refuses(f"show simulate(loss({SAMPLE} with {{count: 1e9}}), trials: 201)", "would take hours")
        members = "[sample_member with {count: 1e9} for i in 1..1_000]"
        self.refuses(f"show quantile(loss(sample_plan, sample_basis, {members}), 95%)", "would take too long")

    @BULKY
    def test_forecast(self) -> None:
        start = f"forecast({SAMPLE}, method: entry_age_normal"
        self.stops_at(200, lambda n: f"show length({start}, years: {n}).years) - 1", "200")
        random = f"show length({start}, years: 200, returns: lognormal(0.07, 0.1), trials: %d).years)"
        self.gives(random % 100_000, 201)
        self.refuses(random % 100_001, "20000000 trial years")

    def test_formulas(self) -> None:
        # The basis and the method take a few operations of their own.
        def paying(amount: str) -> str:
            return f"""let roots(x, n) = if n == 0 then x else sqrt(roots(x, n - 1))
            let terms(x, n) = sum([sum([x * (50 * i + j) for j in 1..50]) for i in 1..n])
            plan p {{ on retirement pay lump_sum({amount}) }}
            basis b {{ interest = 0; retirement_age = 65 }}
            show value(p, b, person(age: 65, service: 1, salary: 1), method: aggregate).pv_benefits"""

        self.gives(paying("roots(service, 1_995)"), 1)
        self.refuses(paying("roots(service, 2_001)"), "2000 inside each other")
        # A term is three operations: a number, a product and a sum.
        self.gives(paying("terms(service, 660)"), sum(range(51, 50 * 661 + 1)))
        self.refuses(paying("terms(service, 667)"), "more than 100000 operations")


class Output(Capped):
    def test_an_axis_of_one_date(self) -> None:
        self.assertIn("1970", self.accrue("eval", "plot [{rate: 1970-01-01, y: 1}]").stdout)

    def test_a_full_disk_stops_the_run(self) -> None:
        with Path("/dev/full").open("wb") as full:
            for form, rest in ("text", ENDLESS), ("csv", ENDLESS), ("json", ""):
                with self.subTest(form):
                    self.script.write_text("show 1\n" + rest)
                    self.fails(self.accrue("run", self.script, "--format", form, sink=full.fileno()), "cannot write")
            self.fails(self.accrue("help", sink=full.fileno()), "cannot write")

    def test_a_limit_on_file_size_leaves_nothing(self) -> None:
        self.caps[resource.RLIMIT_FSIZE] = 1_000
        self.refuses('save 1..10_000 to "out.csv"', "file too large")
        self.script.write_text("show 1")
        self.fails(self.accrue("run", self.script, "--report", self.folder / "out.html"), "file too large")
        self.assertEqual(list(self.folder.iterdir()), [self.script])

    def test_a_closed_pipe_stops_the_run(self) -> None:
        self.script.write_text(MANY_ROWS + ENDLESS)
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        done = self.accrue("run", self.script, sink=writer)
        self.assertEqual((done.returncode, done.stderr), (-signal.SIGPIPE, ""))
        self.fails(self.accrue("run", self.script, sink=writer, signals=False), "cannot write")


@unittest.skipIf(SANITIZED, "the sanitizer has imports of its own")
class Reach(unittest.TestCase):
    def test_nothing_runs_a_command_or_opens_a_connection(self) -> None:
        barred = re.compile(r"system|popen|v?fork|clone3?|f?exec[lv]\w*|posix_spawnp?|dlopen|syscall|socket|connect")
        self.assertIn("fopen", IMPORTS)
        # The prompt's line editor has a key that opens the user's text editor. No script reaches it.
        self.assertLessEqual(set(filter(barred.fullmatch, IMPORTS)), {"fork", "execlp"})
        own = subprocess.run(["nm", "-u", *ACCRUE.parent.rglob("libaccrue*.a")], capture_output=True, text=True).stdout
        self.assertIn("fopen", own.split())
        self.assertEqual(set(filter(barred.fullmatch, own.split())), set())
