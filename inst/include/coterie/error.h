#pragma once

#include <stdexcept>

namespace coterie {

// A fault in the input. Its text reaches the user as it is, so it names the cause in a sentence.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace coterie
