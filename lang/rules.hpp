// The PEGTL rules. Only grammar.cpp includes this, so they are compiled once.
#pragma once

#include <algorithm>
#include <array>
#include <tao/pegtl.hpp>
#include <tao/pegtl/contrib/analyze_traits.hpp>
#include <utility>

#include "lang/grammar.hpp"

namespace accrue::syntax {

namespace pegtl = tao::pegtl;

struct Input : pegtl::memory_input<pegtl::tracking_mode::lazy, pegtl::eol::lf, const char*> {
  explicit Input(const Source& source) : memory_input(source.text.data(), source.text.size(), ""), script(&source) {}

  [[nodiscard]] Span span_from(const char* from) const {
    const char* start = script->text.data();
    return {script, static_cast<std::size_t>(from - start), static_cast<std::size_t>(current() - start)};
  }
  void keep_nodes(std::size_t count);
  [[noreturn]] void fail(std::string_view expected) const;

  const Source* script;
  std::vector<Node> nodes;
  bool multiline = false;  ///< Inside brackets a new line is only a space.
};

template <std::size_t N>
struct Phrase {
  constexpr Phrase(const char (&text)[N]) { std::copy_n(text, N, letters.begin()); }  // NOLINT: a literal converts
  std::array<char, N> letters{};
};

namespace rules {

using namespace tao::pegtl;  // NOLINT(google-build-using-namespace): the grammar is written in its words

template <Tag T, class... Rules>
struct node : seq<Rules...> {
  static constexpr Tag tag = T;
};

template <Phrase Expected>
struct missing {
  using rule_t = missing;
  using subs_t = empty_list;
  [[noreturn]] static bool match(Input& in) { in.fail(Expected.letters.data()); }
};
/// `must`, with words for what was expected.
template <class Rule, Phrase Expected>
struct need : sor<Rule, missing<Expected>> {};

struct in_brackets {
  using rule_t = in_brackets;
  using subs_t = empty_list;
  static bool match(Input& in) { return in.multiline; }
};
template <bool Multiline, class Rule>
struct line_mode {
  using rule_t = line_mode;
  using subs_t = type_list<Rule>;
  template <apply_mode A, rewind_mode M, template <class...> class Action, template <class...> class Control>
  static bool match(Input& in) {
    const bool outer = std::exchange(in.multiline, Multiline);
    const bool matched = Control<Rule>::template match<A, M, Action, Control>(in);
    in.multiline = outer;
    return matched;
  }
};

// Spaces and words

struct comment : seq<one<'#'>, star<not_one<'\n'>>> {};
struct blanks : seq<star<sor<one<' ', '\t'>, string<'\xC2', '\xA0'>>>, opt<comment>> {};
struct lines : list<blanks, one<'\n'>> {};
struct gap : if_then_else<in_brackets, lines, blanks> {};
struct separators : list<blanks, one<'\n', ';'>> {};

#define WORD(text) TAO_PEGTL_KEYWORD(text)
#define SIGN(text) TAO_PEGTL_STRING(text)

struct reserved : sor<WORD("let"), WORD("if"), WORD("then"), WORD("else"), WORD("and"), WORD("or"), WORD("not"),
                      WORD("for"), WORD("in"), WORD("with"), WORD("true"), WORD("false")> {};
struct name : node<Tag::name, not_at<reserved>, identifier> {};
struct a_name : need<name, "a name"> {};
struct equals : seq<one<'='>, not_at<one<'=', '>'>>> {};
template <class... Signs>
struct op : node<Tag::op, sor<Signs...>> {};

struct expression;
struct value : seq<lines, need<expression, "a value">> {};

template <char Open, class Rule, char Close, Phrase Expected>
struct bracketed : seq<one<Open>, line_mode<true, seq<lines, Rule, lines>>, need<one<Close>, Expected>> {};
template <class Item>
struct commas : opt<Item, star<lines, one<','>, lines, Item>, opt<lines, one<','>>> {};

// Literals

struct digits : seq<plus<digit>, star<one<'_'>, plus<digit>>> {};
struct number : node<Tag::number, digits, opt<one<'.'>, digits>, opt<one<'e', 'E'>, opt<one<'+', '-'>>, plus<digit>>,
                     opt<one<'%'>>, need<not_at<identifier_other>, "an operator after the number">> {};
struct date : node<Tag::date, rep<4, digit>, rep<2, one<'-'>, digit, digit>, not_at<digit>> {};
struct truth : node<Tag::truth, sor<WORD("true"), WORD("false")>> {};
struct characters : node<Tag::characters, plus<not_one<'"', '\\', '{', '\n'>>> {};
struct escape : node<Tag::escape, one<'\\'>, need<one<'"', '\\', '{', '}', 'n', 't'>, R"(one of \" \\ \{ \} \n \t)">> {
};
struct insertion
    : seq<one<'{'>, line_mode<false, seq<blanks, need<expression, "a value">, blanks>>, need<one<'}'>, "`}`">> {};
struct text : node<Tag::text, one<'"'>, star<sor<characters, escape, insertion>>, need<one<'"'>, "a closing quote">> {};

// Functions

struct parameter : node<Tag::parameter, name, opt<lines, equals, value>> {};
struct parameters : node<Tag::parameters, bracketed<'(', commas<parameter>, ')', "a parameter's name or `)`">> {};
struct lambda_start : sor<seq<name, gap>, seq<one<'('>, lines, commas<name>, lines, one<')'>, gap>> {};
struct lambda : node<Tag::lambda, at<lambda_start, SIGN("=>")>, sor<name, parameters>, gap, SIGN("=>"), value> {};
struct assigned : seq<gap, need<equals, "`=`">, value> {};
struct let : node<Tag::let, WORD("let"), blanks, a_name, opt<blanks, parameters>, assigned> {};

// Lists, records, schedules and local names

struct each : node<Tag::each, WORD("for"), lines, a_name, lines, need<WORD("in"), "`in`">, value> {};
struct filter : node<Tag::filter, WORD("if"), value> {};
struct steps : node<Tag::comprehension, each, star<lines, sor<each, filter>>> {};
struct items : opt<expression, lines, opt<sor<steps, seq<one<','>, lines, commas<expression>>>>> {};
struct list_literal : node<Tag::list, bracketed<'[', items, ']', "`,` or `]`">> {};

struct label : seq<sor<name, seq<at<one<'"'>, star<not_one<'"', '{', '\n'>>, one<'"'>>, text>>, blanks, one<':'>> {};
struct named : node<Tag::named, label, value> {};
struct record
    : node<Tag::record, at<one<'{'>, lines, sor<one<'}'>, label>>, bracketed<'{', commas<named>, '}', "`,` or `}`">> {};

struct sum;
struct dots : op<SIGN("..")> {};
struct band
    : node<Tag::band, sor<seq<dots, lines, need<sum, "the last key">>, seq<sum, opt<lines, dots, opt<lines, sum>>>>,
           lines, need<one<':'>, "`:`">, value> {};
struct schedule : node<Tag::schedule, bracketed<'{', commas<band>, '}', "`,` or `}`">> {};

struct line_end : seq<blanks, need<at<sor<one<'\n', ';', '}'>, eof>>, "the end of the line">, separators> {};
struct local : node<Tag::local, one<'{'>, lines, at<WORD("let")>,
                    line_mode<false, seq<plus<let, line_end>, value, separators>>, need<one<'}'>, "`}`">> {};

// Blocks

struct setting : node<Tag::setting, name, assigned> {};
struct decrement : node<Tag::decrement, WORD("decrement"), blanks, a_name, assigned> {};
struct contribute : node<Tag::contribute, WORD("contribute"), blanks, need<expression, "a value">> {};
struct names : node<Tag::names, a_name, star<blanks, one<','>, lines, a_name>> {};
struct clause : seq<blanks, names, opt<blanks, WORD("when"), value>, lines, need<WORD("pay"), "`pay`">, value> {};
struct on : node<Tag::on, WORD("on"), clause> {};
struct status : node<Tag::status, WORD("for"), clause> {};
struct amendment : node<Tag::amendment, op<WORD("replace"), WORD("also")>, blanks, sor<on, status>> {};
struct entry : sor<let, decrement, contribute, on, status, amendment, setting> {};
struct entries : node<Tag::entries, one<'{'>, line_mode<false, seq<separators, star<entry, line_end>>>,
                      need<one<'}'>, "an entry or `}`">> {};
struct block_kind : op<WORD("basis"), WORD("plan"), WORD("method")> {};
struct block : node<Tag::block, block_kind, blanks, entries> {};

// Operators, from tightest to loosest

struct conditional : node<Tag::conditional, WORD("if"), value, lines, need<WORD("then"), "`then`">, value,
                          need<seq<lines, WORD("else")>, "`else`">, value> {};
struct group : node<Tag::group, bracketed<'(', need<expression, "a value">, ')', "`)`">> {};
struct primary
    : sor<date, number, text, truth, conditional, lambda, block, name, group, list_literal, local, record, schedule> {};

struct arguments : node<Tag::arguments, bracketed<'(', commas<sor<named, expression>>, ')', "`,` or `)`">> {};
struct keys : seq<need<expression, "a value">, star<lines, one<','>, value>> {};
struct index : node<Tag::index, bracketed<'[', keys, ']', "`]`">> {};
struct field : node<Tag::field, one<'.'>, not_at<one<'.'>>, a_name> {};
struct postfix : node<Tag::postfix, primary, star<blanks, sor<arguments, index, field>>> {};
struct with : node<Tag::with, postfix, star<gap, WORD("with"), lines, need<sor<record, entries>, "`{`">>> {};

template <class Operator, class Operand>
struct then_operand : seq<Operator, lines, need<Operand, "a value">> {};
template <class Operand, class... Signs>
struct chain : node<Tag::chain, Operand, star<gap, then_operand<op<Signs...>, Operand>>> {};

struct unary;
struct inversion;
/// Every way for a rule to contain itself passes through here, where the depth is bounded.
struct deeper;
struct power : node<Tag::power, with, opt<gap, then_operand<op<one<'^'>>, unary>>> {};
struct deeper : sor<node<Tag::negation, then_operand<op<one<'-'>>, unary>>, power> {};
struct unary : seq<deeper> {};
struct product : chain<unary, one<'*', '/'>> {};
struct sum : chain<product, one<'+', '-'>> {};
struct range : node<Tag::range, sum, opt<gap, then_operand<SIGN(".."), sum>, opt<gap, then_operand<WORD("by"), sum>>>> {
};
struct comparator : op<SIGN("=="), SIGN("!="), SIGN("<="), SIGN(">="), one<'<', '>'>> {};
struct comparison : node<Tag::comparison, range, star<gap, then_operand<comparator, range>>> {};
struct inversion : sor<node<Tag::negation, plus<op<WORD("not")>, lines>, need<comparison, "a value">>, comparison> {};
struct conjunction : chain<inversion, WORD("and")> {};
struct disjunction : chain<conjunction, WORD("or")> {};
struct expression : node<Tag::chain, disjunction, star<lines, then_operand<op<SIGN("|>")>, disjunction>>> {};

// Statements

/// A statement's keyword is an ordinary name when an operator or the line's end follows it.
template <class Word>
struct opening : seq<Word, blanks, not_at<sor<one<'=', '+', '*', '/', '^', '.', '<', '>', '|', '!', '\n', ';'>, eof>>> {
};
template <Tag T, class Word, class Joint>
struct command : node<T, opening<Word>, need<expression, "a value">, opt<blanks, Joint, value>> {};

struct input : node<Tag::input, WORD("input"), blanks, name, assigned> {};
struct use : node<Tag::use, opening<WORD("use")>, need<text, "a file's name in quotes">> {};
struct save : node<Tag::save, opening<WORD("save")>, need<expression, "a value">, blanks,
                   need<WORD("to"), "`to` and a file's name">, value> {};
struct declaration
    : node<Tag::declaration, block_kind, blanks, name, opt<blanks, parameters>, lines, need<entries, "`{`">> {};
struct bare : node<Tag::expression, expression> {};
struct statement : seq<need<sor<let, input, use, command<Tag::show, WORD("show"), WORD("as")>,
                                command<Tag::plot, WORD("plot"), WORD("as")>,
                                command<Tag::expect, WORD("expect"), WORD("within")>, save, declaration, bare>,
                            "a statement">,
                       blanks, need<at<sor<one<'\n', ';'>, eof>>, "the end of the line">> {};

struct statement_word : sor<WORD("let"), WORD("input"), WORD("use"), WORD("show"), WORD("plot"), WORD("save"),
                            WORD("expect"), block_kind> {};
struct rest_of_statement : until<sor<eof, at<one<'\n'>, statement_word>>> {};

#undef WORD
#undef SIGN

}  // namespace rules
}  // namespace accrue::syntax

namespace tao::pegtl {

template <class Name, auto Expected>
struct analyze_traits<Name, accrue::syntax::rules::missing<Expected>> : analyze_any_traits<> {};
template <class Name>
struct analyze_traits<Name, accrue::syntax::rules::in_brackets> : analyze_opt_traits<> {};
template <class Name, bool Multiline, class Rule>
struct analyze_traits<Name, accrue::syntax::rules::line_mode<Multiline, Rule>> : analyze_seq_traits<Rule> {};

}  // namespace tao::pegtl
