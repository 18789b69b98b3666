// Numbers as files spell them.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "read/records.h"

namespace coterie {

inline std::optional<Node> whole_id(std::string_view field) {
  Node id = 0;
  const char* at = field.data();
  if (parse_id(at, id) && at == field.data() + field.size()) return id;
  return std::nullopt;
}

// NaN for a field that is no decimal number. A spreadsheet may have written a comma for the point.
inline double parse_number(std::string_view field) {
  constexpr double kNotNumber = std::numeric_limits<double>::quiet_NaN();
  if (const std::optional<Node> whole = field.empty() ? std::nullopt : whole_id(field))
    return *whole;
  std::string text(field.substr(0, field.find_last_not_of(' ') + 1));
  if (text.find_first_not_of(" 0123456789+-.,eE") != std::string::npos) return kNotNumber;
  std::replace(text.begin(), text.end(), ',', '.');
  char* end = nullptr;
  const double value = std::strtod(text.c_str(), &end);
  return end == text.c_str() || *end != 0 ? kNotNumber : value;
}

// What the commas and points in a column of numbers are. Each is read as a decimal mark, but in
// 1,500 or 1.500 it could also part thousands.
class NumberMarks {
 public:
  // Lines count from 0.
  void note(std::string_view number, Offset line) {
    const std::size_t at = number.find_first_of(",.");
    whole_lead_ += at == std::string_view::npos ? 1 : -1;
    if (at == std::string_view::npos) return;
    Mark& mark = number[at] == ',' ? comma_ : point_;
    const bool grouped = at >= 1 && at <= 3 && number.size() == at + 4 && number[0] != '0';
    mark.decimal |= !grouped;
    if (grouped && mark.first_grouped == 0) mark.first_grouped = line + 1;
  }

  // Adds those of some later lines.
  void add(const NumberMarks& later, Offset lines_before) {
    whole_lead_ += later.whole_lead_;
    comma_.add(later.comma_, lines_before);
    point_.add(later.point_, lines_before);
  }

  // The first line, from 1, whose mark may well part thousands; or 0. A point is in doubt beside
  // decimal commas. It is also in doubt among mostly whole numbers if the `separator` is a
  // semicolon, which spreadsheets write where the decimal mark is a comma.
  Offset doubtful_line(char separator) const {
    if (!comma_.decimal && comma_.first_grouped > 0) return comma_.first_grouped;
    const bool doubted = comma_.decimal || (separator == ';' && whole_lead_ > 0);
    return doubted && !point_.decimal ? point_.first_grouped : 0;
  }

 private:
  struct Mark {
    bool decimal = false;
    Offset first_grouped = 0;

    void add(const Mark& later, Offset lines_before) {
      decimal |= later.decimal;
      if (first_grouped == 0 && later.first_grouped > 0)
        first_grouped = lines_before + later.first_grouped;
    }
  };
  Offset whole_lead_ = 0;  // the numbers without a mark, less those with one
  Mark comma_;
  Mark point_;
};

}  // namespace coterie
