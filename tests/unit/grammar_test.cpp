#include "lang/grammar.hpp"

#include <doctest/doctest.h>

TEST_CASE("no rule of the grammar can loop without reading") { CHECK(accrue::syntax::grammar_problems() == 0); }
