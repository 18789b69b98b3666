// The host's side of distributed passes.
#pragma once

#include <functional>

#include "passes/wire.h"

namespace coterie {

class Workers {
 public:
  using Write = std::function<void(WireWriter&)>;
  using Read = std::function<void(WireReader)>;
  virtual ~Workers() = default;
  // Has the pass run on every shard, with the arguments that `write` puts. Calls `read` for
  // each share's result, in node order, or throws. With `alone`, one worker takes all the shards.
  virtual void run(const char* pass, bool alone, const Write& write, const Read& read) = 0;
  // Whether the next pass is worth its round trip. Only run() changes the answer.
  virtual bool are_worthwhile() const = 0;
};

}  // namespace coterie
