#include "store/shards.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "coterie/error.h"
#include "coterie/random.h"
#include "store/checksum.h"

namespace coterie {
namespace {

using Word = std::uint32_t;

constexpr Word kMagic = 0x53544f43;  // "COTS"
// The bits of an infinite weight. Those of NaN and of negative ones are higher.
constexpr Word kInfinity = 0x7f800000;

Word version_of(const ShardEntry& shard) {
  return shard.kept.direction ? 3 : shard.kept.weights ? 2 : 1;
}
Offset words_for_end(const ShardEntry& shard) {
  return 1 + int{shard.kept.weights} + int{shard.kept.direction};
}
std::uint64_t joint_checksum(std::uint64_t earlier, std::uint64_t next) {
  return scramble(earlier) ^ next;
}

Offset head_words(const ShardEntry& shard) { return 2 + 3 * shard.blocks + shard.nodes; }

[[noreturn]] void reject_shard(const ShardEntry& shard, const std::string& finding) {
  throw Error("The shard \"" + shard.path + "\" is damaged: " + finding +
              ". Restore it, or write the store again.");
}

void write_words(BinaryFile& file, const Word* words, Offset count) {
  std::vector<Word> part;
  for (const Range<Offset> range : even_chunks(count, 1 << 18)) {
    part.assign(words + range.begin, words + range.end);
    swap_if_big_endian(part.data(), range.size());
    file.write(part.data(), range.size());
  }
}

void check_size(const ShardEntry& shard) {
  const Offset found = BinaryFile(shard.path, BinaryFile::Mode::kRead).size();
  const Offset expected = 4 * (head_words(shard) + words_for_end(shard) * shard.ends);
  if (found == expected) return;
  reject_shard(
      shard, "it has " + std::to_string(found) + " bytes in place of " + std::to_string(expected));
}

}  // namespace

ShardEntry write_shard(const std::string& path, const Lists& lists, Kept kept, Context& context) {
  const Chunks<Node> blocks = node_chunks(lists);
  ShardEntry shard{path, lists.rows(), lists.end(), static_cast<Offset>(blocks.size()), "", kept};
  const auto* entries = reinterpret_cast<const Word*>(lists.entries());
  std::vector<std::vector<Word>> beside;  // the weights, then the arcs
  const auto add = [&](const float* values) {
    std::vector<Word>& words = beside.emplace_back(shard.ends);
    if (!words.empty()) std::memcpy(words.data(), values, words.size() * sizeof(Word));
  };
  if (kept.weights) add(lists.weights());
  if (kept.direction) add(lists.arcs());
  std::vector<Word> head(head_words(shard));
  head[0] = kMagic;
  head[1] = version_of(shard);
  Word* degrees = head.data() + 2 + 3 * shard.blocks;
  for_chunks(context, blocks, [&](NodeRange block) {
    const Offset begin = lists.offset(block.begin);
    const auto sum = [&](const Word* words) {
      return summarize_words(words + begin, lists.offset(block.end) - begin, context.simd())
          .checksum;
    };
    std::uint64_t checksum = sum(entries);
    for (const auto& words : beside) checksum = joint_checksum(checksum, sum(words.data()));
    Word* line = head.data() + 2 + 3 * block.index;
    line[0] = block.size();
    line[1] = static_cast<Word>(checksum);
    line[2] = static_cast<Word>(checksum >> 32);
    for (Node row = block.begin; row < block.end; ++row) degrees[row] = lists.length(row);
  });
  shard.checksum =
      checksum_text(summarize_words(head.data(), head_words(shard), context.simd()).checksum);

  BinaryFile file(path, BinaryFile::Mode::kWrite);
  write_words(file, head.data(), head_words(shard));
  for (const NodeRange block : blocks) {
    const Offset begin = lists.offset(block.begin);
    write_words(file, entries + begin, lists.offset(block.end) - begin);
    for (const auto& words : beside) {
      write_words(file, words.data() + begin, lists.offset(block.end) - begin);
    }
  }
  file.close();
  return shard;
}

ShardReader::ShardReader(std::vector<ShardEntry> shards, Offset first, Offset last,
                         Context& context)
    : shards_(std::move(shards)), simd_(context.simd()) {
  std::vector<Node> first_nodes{0};
  for (const ShardEntry& shard : shards_) {
    first_nodes.push_back(nodes_ += shard.nodes);
    edge_ends_ += shard.ends;
  }
  // The sizes come first, so that no memory is set aside on the manifest's word alone.
  std::vector<Offset> first_blocks{0};
  for (Offset shard = first; shard < last; ++shard) {
    context.checkpoint();
    check_size(shards_[shard]);
    first_blocks.push_back(first_blocks.back() + shards_[shard].blocks);
  }
  first_node_ = first_nodes[first];
  degrees_ = Buffer<Node>(first_nodes[last] - first_node_);
  ranges_.resize(first_blocks.back());
  blocks_.resize(first_blocks.back());
  context.run(last - first,
              [&](Offset i) { read_head(first + i, first_nodes[first + i], first_blocks[i]); });
}

void ShardReader::read_head(Offset shard, Node first_node, Offset first_block) {
  const ShardEntry& entry = shards_[shard];
  Buffer<Word> head(head_words(entry));
  BinaryFile(entry.path, BinaryFile::Mode::kRead).read(head.data(), head.size());
  swap_if_big_endian(head.data(), head.size());
  if (checksum_text(summarize_words(head.data(), head.size(), simd_).checksum) != entry.checksum) {
    reject_shard(entry, "its head does not match the manifest's checksum");
  }
  const Word* degrees = head.data() + 2 + 3 * entry.blocks;
  bool sound = head[0] == kMagic && head[1] == version_of(entry) &&
               summarize_words(degrees, entry.nodes, simd_).largest < static_cast<Word>(nodes_);
  Node row = 0;
  Offset ends = 0;
  for (Offset block = 0; block < entry.blocks && sound; ++block) {
    const Word* line = head.data() + 2 + 3 * block;
    sound = line[0] > 0 && line[0] <= static_cast<Word>(entry.nodes - row);
    if (!sound) break;
    const Node end = row + static_cast<Node>(line[0]);
    ranges_[first_block + block] = {first_node + row, first_node + end, first_block + block};
    blocks_[first_block + block] = {shard, 4 * (head.size() + words_for_end(entry) * ends),
                                    line[1] | std::uint64_t{line[2]} << 32};
    for (; row < end; ++row) ends += degrees[row];
    sound = ends <= entry.ends;
  }
  if (!sound || row != entry.nodes || ends != entry.ends) {
    reject_shard(entry, "its head contradicts the manifest");
  }
  std::copy_n(degrees, entry.nodes, degrees_.data() + (first_node - first_node_));
}

void ShardReader::GiveBack::operator()(Slot* slot) const {
  std::unique_ptr<Slot> owned(slot);
  const std::lock_guard<std::mutex> lock(owner->mutex_);
  // Nothing is allocated here, where nothing may throw.
  if (owner->idle_.size() < owner->idle_.capacity()) owner->idle_.push_back(std::move(owned));
}

ShardReader::Lease ShardReader::borrow_slot() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (idle_.empty()) {
    idle_.reserve(idle_.capacity() + 1);
    idle_.push_back(std::make_unique<Slot>());
  }
  Lease slot(idle_.back().release(), GiveBack{this});
  idle_.pop_back();
  return slot;
}

ShardReader::Lease ShardReader::read(Offset block) const {
  const NodeRange range = ranges_[block];
  const Block& place = blocks_[block];
  Lease slot = borrow_slot();
  if (slot->shard != place.shard) {
    slot->shard = -1;
    slot->file.emplace(shards_[place.shard].path, BinaryFile::Mode::kRead);
    slot->shard = place.shard;
  }
  slot->offsets.resize(range.size() + 1);
  Offset* offsets = slot->offsets.data();
  const Node* degrees = degrees_.data() + (range.begin - first_node_);
  Offset count = 0;
  for (Node row = 0; row < range.size(); ++row) offsets[row + 1] = count += degrees[row];
  if (slot->entries.size() < count) slot->entries = Buffer<Node>(count + count / 4);

  auto* words = reinterpret_cast<Word*>(slot->entries.data());
  slot->file->seek(place.position);
  slot->file->read(words, count);
  swap_if_big_endian(words, count);
  const WordSummary summary = summarize_words(words, count, simd_);
  std::uint64_t checksum = summary.checksum;
  // Returns the largest of the words.
  const auto read_beside = [&](Buffer<float>& values) {
    slot->words.resize(count);
    slot->file->read(slot->words.data(), count);
    swap_if_big_endian(slot->words.data(), count);
    const WordSummary found = summarize_words(slot->words.data(), count, simd_);
    checksum = joint_checksum(checksum, found.checksum);
    if (values.size() <= count) values = Buffer<float>(count + count / 4 + 1);
    if (count > 0) std::memcpy(values.data(), slot->words.data(), count * sizeof(Word));
    return found.largest;
  };
  const Kept kept = shards_[place.shard].kept;
  const Word heaviest = kept.weights ? read_beside(slot->weights) : 0;
  if (kept.direction) read_beside(slot->arcs);
  if (checksum != place.checksum) reject(block, "a block does not match its checksum");
  if (heaviest >= kInfinity) reject(block, "a weight is negative or not finite");
  if (summary.largest >= static_cast<Word>(nodes_)) reject(block, "an edge leads to no node");
  return slot;
}

void ShardReader::reject(Offset block, const std::string& finding) const {
  reject_shard(shards_[blocks_[block].shard], finding);
}

}  // namespace coterie
