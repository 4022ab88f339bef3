#pragma once

#include "runtime/formula/worksheet.hpp"

namespace accrue::formula {

/// The operations that read other years: pay, and `total`. Each year is worked out once for a batch.
class History {
 public:
  explicit History(Worksheet& sheet) : sheet_(sheet), program_(sheet.program_) {}

  Column pay(int year);
  Column smooth_pay(Worksheet::Frame& frame);
  /// The operands are the formula, its growth, and optionally how many years to keep.
  Column total(Worksheet::Frame& frame, Node node);
  Error explain(Worksheet::Frame& frame, Node node, std::size_t lane);

 private:
  struct Hire {
    Column service;  ///< At the valuation date, with 0 for a blank.
    int first_year;  ///< The first that anyone in the batch worked in.
    int whole_from;  ///< Everyone worked the whole of this year and the later ones.
  };

  Column pay_a_year_before(int year, const Column& later);
  Hire hire();
  Column worked(Calculator& calculator, const Hire& hire, int year, const Column& from, double to);
  Column amount(Node node, const Hire& hire, int year);
  Column grown(Calculator& calculator, const Column& sum, Node growth, int year, double part);
  Column running_sum(Calculator& calculator, Node node, const Hire& hire, int from_year, double time);
  Column year_by_year(Calculator& calculator, Node node, const Hire& hire, const Column& from, double to);

  Worksheet& sheet_;
  const Program& program_;
};

}  // namespace accrue::formula
