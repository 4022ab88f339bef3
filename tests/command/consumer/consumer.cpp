// Another project's program, which test_install.py builds against an installed Accrue.
// It prints what it reads, as "label: value", and ends each with a form feed.
#include <accrue/accrue.hpp>
#include <future>
#include <iostream>

namespace {

using accrue::Script;

template <class Read>
void print(const char* label, const Read& read) {
  std::cout << label << ": ";
  try {
    std::cout << read();
  } catch (const accrue::Error& error) {
    std::cout << error.what();
  }
  std::cout << '\f';
}

void read_values() {
  const Script script = Script::run_text(R"(input rate = 5%
let worth = sum([(1 + rate) ^ -t for t in 1..10])
let ann = {name: "Ann", vested: true, born: 1980-02-29}
let squares = [{n: n, square: n * n} for n in 1..4]
let twice(x) = 2 * x
show worth as "Worth"
show ann.name
expect worth > 100
expect worth > 1)",
                                         {{{"rate", "4%"}}, {}});
  print("number", [&] { return script["worth"].number(); });
  print("text", [&] { return script["ann"]["name"].text(); });
  print("truth", [&] { return script["ann"]["vested"].truth(); });
  print("date", [&] {
    const accrue::Date born = script["ann"]["born"].date();
    return born.year * 10'000 + born.month * 100 + born.day;
  });
  print("fields", [&] { return script["squares"].field_names().at(1); });
  print("size", [&] { return script["squares"].size(); });
  print("row", [&] { return script["squares"][2]["square"].number(); });
  print("items", [&] { return script["squares"].items().at(1)["square"].number(); });
  print("column", [&] { return script["squares"]["square"].numbers().at(3); });
  print("kinds", [&] {
    return script["twice"].kind() == accrue::Kind::other && script["squares"].kind() == accrue::Kind::list;
  });
  print("shown", [&] { return script.shown().at(0).title + " " + script.shown().at(1).value.text(); });
  print("printed", [&] { return script["squares"].printed(); });
  print("failed", [&] { return script.failed_checks().size(); });
  print("check", [&] { return script.failed_checks().at(0); });

  print("wrong name", [&] { return script["wroth"].number(); });
  print("wrong field", [&] { return script["ann"]["nane"].text(); });
  print("wrong kind", [&] { return script["ann"]["name"].number(); });
  print("wrong item", [&] { return script["squares"].numbers().size(); });
  print("wrong index", [&] { return script["squares"][4].size(); });
}

void make_mistakes() {
  const auto run = [](const char* text) { return [text] { return Script::run_text(text).shown().size(); }; };
  print("mistake", run("let a = 1\nshow a + missing"));
  print("endless", run("let f(n) = 1 + f(n + 1)\nf(0)"));
  print("no file", [] { return Script::run_file("absent.plan").shown().size(); });
  print("no input", [] { return Script::run_text("1", {{{"rate", "4%"}}, {}}).shown().size(); });
  print("deep", [] {
    return Script::run_text("let f(n) = if n == 0 then 0 else 1 + f(n - 1)\nlet a = f(9000)")["a"].number();
  });
  print("warning", [] { return Script::run_text("save [1] to \"a.csv\"\nsave [2] to \"a.csv\"").warnings().at(0); });
}

/// How many of two threads' runs got their own answer.
int share_a_script() {
  Script script = Script::empty();
  const auto count_right = [&](int first) {
    int right = 0;
    for (int n = first; n < first + 200; ++n) {
      accrue::RunResults results;
      script.run_more_text("n", {{"n", n}}, "script", false, results);
      if (results.shown.at(0).value.number() == n) ++right;
    }
    return right;
  };
  std::future<int> other = std::async(std::launch::async, count_right, 1000);
  const int own = count_right(0);
  return own + other.get();
}

}  // namespace

int main(int count, char** words) {
  if (count != 2) return 2;
  std::cout.precision(17);
  std::cout << std::boolalpha;
  read_values();
  make_mistakes();
  print("shared", share_a_script);

  // The script has gone by the time that its result is read.
  const accrue::Value result = Script::run_file(words[1])["result"];
  print("liability", [&] { return result["liability"].number(); });
  print("members", [&] { return result["by_member"]["liability"].numbers().size(); });
}
