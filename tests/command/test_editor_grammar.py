"""The TextMate grammar, applied by TextMate's rule: the earliest match wins, and of those the first listed."""

import json
import re
import unittest
from typing import Any

from accrue_command import ROOT
from language_words import block_words, keywords

FOLDER = ROOT / "editors/vscode"
PACKAGE = json.loads((FOLDER / "package.json").read_text())["contributes"]
GRAMMAR = json.loads((FOLDER / PACKAGE["grammars"][0]["path"]).read_text())
Rule = dict[str, Any]


def rules_in(parent: Rule) -> list[Rule]:
    rules: list[Rule] = []
    for rule in parent["patterns"]:
        if rule.get("include") == "$self":
            rules += rules_in(GRAMMAR)
        else:
            rules.append(GRAMMAR["repository"][rule["include"][1:]] if "include" in rule else rule)
    return rules


def scan(line: str, at: int, parent: Rule, scopes: list[str]) -> int:
    """Give each character its innermost scope, up to the end of `parent`."""
    while True:
        choices = ([{"match": parent["end"], "closes": True}] if "end" in parent else []) + rules_in(parent)
        matches = [
            (m, rule) for rule in choices if (m := re.compile(rule.get("match") or rule["begin"]).search(line, at))
        ]
        if not matches:
            return len(line)
        match, rule = min(matches, key=lambda pair: pair[0].start())
        for i in range(at, match.end()):
            scopes[i] = parent.get("name", "") if "end" in parent else ""
        for group, capture in ({"0": rule} | rule.get("captures", {})).items():
            for i in range(*match.span(int(group))):
                scopes[i] = capture.get("name", scopes[i])
        if "closes" in rule:
            return match.end()
        at = scan(line, match.end(), rule, scopes) if "begin" in rule else match.end()


class EditorGrammar(unittest.TestCase):
    def check(self, line: str, expected: dict[str, str]) -> None:
        scopes = [""] * len(line)
        scan(line, 0, GRAMMAR, scopes)
        for piece, scope in expected.items():
            start = line.index(piece)
            actual = {name.removesuffix(".accrue") for name in scopes[start : start + len(piece)]}
            self.assertEqual(actual, {scope}, f"{piece} in {line}")

    def test_the_package_names_its_parts(self) -> None:
        (language,) = PACKAGE["languages"]
        self.assertEqual(language["extensions"], [".plan"])
        self.assertEqual(PACKAGE["grammars"][0]["scopeName"], GRAMMAR["scopeName"])
        self.assertEqual(json.loads((FOLDER / language["configuration"]).read_text())["comments"]["lineComment"], "#")

    def test_its_words_are_those_of_the_language(self) -> None:
        patterns = " ".join(rule.get("match", "") for rule in GRAMMAR["patterns"])
        self.assertEqual(set(re.findall(r"(?<=[(|:])[a-z_]{2,}(?=[|)])", patterns)), keywords() | block_words())

    def test_literals(self) -> None:
        number = "constant.numeric"
        self.check("1_000.5 + 2.7e-6 * 3%", {"1_000.5": number, "2.7e-6": number, "3%": number})
        self.check("20..60 by 5", {"20": number, "..": "keyword.operator", "60": number, "by": "keyword.other"})
        self.check("2026-01-01 # if", {"2026-01-01": "constant.other.date", "# if": "comment.line.number-sign"})

    def test_text(self) -> None:
        text = "string.quoted.double"
        self.check(r'"# if \" {7} end" + 1', {"# if": text, r"\"": "constant.character.escape", "end": text})
        self.check('"{ {1: 2}[7] } end" + 9', {"7": "constant.numeric", "end": text, "9": "constant.numeric"})

    def test_blocks(self) -> None:
        word = "keyword.other"
        self.check("plan offer(m, k) {", {"plan": "storage.type", "offer": "entity.name.type"})
        self.check("b with { interest = 6% }", {"with": "keyword.control", "interest": "support.type.property-name"})
        self.check("  decrement death = 1%", {"decrement": "storage.type", "death": "variable.other.constant"})
        line = "  on death when service >= 5 pay pension(1, from: 65)"
        self.check(line, {"on": word, "when": word, "pay": word, "service": "variable.language"})
        self.check(line, {"pension": "entity.name.function", "from": "variable.parameter"})

    def test_statements(self) -> None:
        self.check('show x as "y"', {"show": "keyword.other", "as": "keyword.other"})
        self.check("expect a == b within 1", {"expect": "keyword.other", "within": "keyword.other"})
        self.check("let f(x) = not true", {"let": "storage.type", "f": "entity.name.function"})

    def test_keywords_as_names(self) -> None:
        self.check("value(plan, basis, m, method: x)", {"plan": "", "basis": "", "method": "variable.parameter"})
        self.check("show pay * r.age + pay_2", {"pay": "", "age": "variable.other.property", "pay_2": ""})
        self.check("if pay > 1 then by else 0", {"pay": "", "by": ""})
