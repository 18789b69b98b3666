// An edge's attributes as NetworkX writes them: a Python dictionary, such as
// {'weight': 4, 'year': 2001}. A JSON object has the same form.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace coterie {

// The place of the first of the `stops` that lies outside all strings and brackets; or the text's
// size, if there is none on its first line.
inline std::size_t find_unnested(std::string_view text, std::string_view stops) {
  std::size_t depth = 0;
  char quote = 0;
  bool escaped = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\n' || c == '\r' || c == '\0') break;
    if (quote != 0) {
      if (c == quote && !escaped) quote = 0;
      escaped = c == '\\' && !escaped;
    } else if (depth == 0 && stops.find(c) != std::string_view::npos) {
      return at;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '{' || c == '[' || c == '(') {
      ++depth;
    } else if (depth > 0 && (c == '}' || c == ']' || c == ')')) {
      --depth;
    }
  }
  return text.size();
}

// Drops the spaces and quotes on both sides.
inline std::string_view unquote(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" '\"");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" '\"") + 1 - first);
}

inline bool is_dictionary(std::string_view text) {
  return text.size() >= 2 && text.front() == '{' && text.back() == '}';
}

// The value under `key` in a dictionary. NumPy's np.float64(0.5) gives 0.5.
inline std::optional<std::string_view> look_up(std::string_view dictionary, std::string_view key) {
  for (std::string_view rest = dictionary.substr(1, dictionary.size() - 2); !rest.empty();) {
    const std::string_view entry = rest.substr(0, find_unnested(rest, ","));
    rest.remove_prefix(entry.size() + (entry.size() < rest.size()));
    const std::size_t colon = find_unnested(entry, ":");
    if (colon == entry.size() || unquote(entry.substr(0, colon)) != key) continue;
    const std::string_view value = unquote(entry.substr(colon + 1));
    const std::size_t open = value.find('(');
    if (open == std::string_view::npos || open == 0 || value.back() != ')') return value;
    return unquote(value.substr(open + 1, value.size() - open - 2));
  }
  return std::nullopt;
}

}  // namespace coterie
