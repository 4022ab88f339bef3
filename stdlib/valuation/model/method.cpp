#include "stdlib/valuation/model/method.hpp"

#include <fmt/format.h>

#include "runtime/formula/tracing.hpp"
#include "stdlib/valuation/model/settings.hpp"

namespace accrue {

Earning earning_of(const Block& method) {
  const Block::Entry* entry = method.setting("attribute");
  if (entry == nullptr || entry->code->formula->as<ast::Text>() == nullptr) return Earning::none;
  return chosen(method, "attribute", {"formula to date", "formula projected"}, 0) == 0 ? Earning::accrued
                                                                                       : Earning::projected;
}

void read_method(Compilation& compilation, const Block& block) {
  Model& model = compilation.model;
  BlockReader method = compilation.reader(block);
  Method& result = model.method;
  result.attribute = result.earning != Earning::none ? model.service : compilation.number(method, "attribute");
  result.spread = compilation.number(method, "spread");
  if ((result.attribute == no_node) == (result.spread == no_node)) {
    throw Error(block.span, "a method needs either `attribute` or `spread`, and not both");
  }
  const std::size_t since = chosen(block, "since", {"today", "entry", "rounded_entry"}, 0);
  result.since_entry = since != 0;
  result.rounds_entry = since == 2;
  if (const Block::Entry* entry = block.setting("pooled")) {
    result.pooled = as_kind(fixed_setting(block, "pooled"), Kind::truth, "`pooled`", entry->span()).truth();
  }
  if (const Block::Entry* entry = block.setting("frozen")) {
    const Value frozen = fixed_setting(block, "frozen");
    result.frozen = frozen.share<Block>();
    if (!result.frozen || result.frozen->block_kind != ast::BlockKind::method) {
      throw wrong_kind(entry->span(), "`frozen`", "a method", frozen);
    }
  }
  if (result.since_entry && result.spread == no_node)
    throw Error(block.setting("since")->span(), "`since` goes with `spread`");
  if ((result.pooled || result.frozen) && !result.spreads_from_today()) {
    const char* name = result.pooled ? "pooled" : "frozen";
    throw Error(block.setting(name)->span(), fmt::format("`{}` goes with a `spread` from today", name));
  }
}

}  // namespace accrue
