// A pass is a function of a source's share of the lists, and of state that is small beside them.
// It runs here on the whole graph, or on each of several workers for some of the shards.
#pragma once

#include <functional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "coterie/context.h"
#include "passes/source.h"
#include "passes/wire.h"

namespace coterie {

// A pass returns one of three kinds of part, or a struct whose parts() ties several.
// Whole numbers that are added up over the shares, and so exactly.
struct Sums {
  std::vector<Offset> values;
};
// A std::vector, whose shares are joined in node order. Or the same for values that are mostly
// kUsual, each of which then travels as a single bit.
template <class T, int kUsual>
struct Mostly {
  std::vector<T> values;
};
// The new label of each node that moves.
using NewLabels = Mostly<Label, kNoLabel>;

// The labels of all nodes, once those have moved.
Labels apply_moves(NewLabels moved, const Labels& before, Context& context);

// A share's result is written by its worker, and absorbed into the whole.
inline void write_part(WireWriter& out, Sums& sums) { out.put(sums.values); }
void absorb_part(WireReader& in, Sums& sums);

template <class T>
void write_part(WireWriter& out, std::vector<T>& values) {
  out.put(values);
}
template <class T>
void absorb_part(WireReader& in, std::vector<T>& values) {
  in.take(values);
}

template <class T, int kUsual>
void write_part(WireWriter& out, Mostly<T, kUsual>& part) {
  out.put_mostly(part.values, T{kUsual});
}
template <class T, int kUsual>
void absorb_part(WireReader& in, Mostly<T, kUsual>& part) {
  in.take_mostly(part.values, T{kUsual});
}

template <class Result, class = decltype(&Result::parts)>
void write_part(WireWriter& out, Result& result) {
  std::apply([&](auto&... part) { (write_part(out, part), ...); }, result.parts());
}
template <class Result, class = decltype(&Result::parts)>
void absorb_part(WireReader& in, Result& result) {
  std::apply([&](auto&... part) { (absorb_part(in, part), ...); }, result.parts());
}

// The worker's side. It returns what writes the result.
using PassServer = std::function<Workers::Write(const GraphSource&, WireReader&, Context&)>;
const PassServer& find_pass(const std::string& name);
void register_pass(const char* name, PassServer server);

// Define one as a constant beside its function: that is how workers find it by name.
template <class Result, class... Arguments>
class Pass {
 public:
  using Function = Result (*)(const GraphSource&, Context&, const Arguments&...);

  // A pass that is made `alone` needs the whole graph, and so goes to one worker.
  Pass(const char* name, Function function, bool alone = false)
      : name_(name), function_(function), alone_(alone) {
    register_pass(name, [function](const GraphSource& source, WireReader& in, Context& context) {
      const auto use = static_cast<WeightUse>(in.next<int>());
      const GraphSource share = source.with(use).with(static_cast<Flow>(in.next<int>()));
      const std::tuple<Arguments...> taken{in.next<Arguments>()...};
      const auto call = [&](const auto&... each) { return function(share, context, each...); };
      return
          [result = std::apply(call, taken)](WireWriter& out) mutable { write_part(out, result); };
    });
  }

  Result operator()(const GraphSource& source, Context& context,
                    const Arguments&... arguments) const {
    if (source.workers() == nullptr) return function_(source, context, arguments...);
    Result result;
    send(
        source, [&](WireReader share) { absorb_part(share, result); }, arguments...);
    return result;
  }

  // For a caller that joins the shares in its own way.
  void send(const GraphSource& source, const Workers::Read& read,
            const Arguments&... arguments) const {
    const auto write = [&](WireWriter& out) {
      out.put(static_cast<int>(source.use()));
      out.put(static_cast<int>(source.reading().flow));
      (out.put(arguments), ...);
    };
    source.workers()->run(name_, alone_, write, read);
  }

 private:
  const char* name_;
  Function function_;
  bool alone_;
};

}  // namespace coterie
