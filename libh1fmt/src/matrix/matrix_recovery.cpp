#include <algorithm>

#include "h1fmt/matrix_reader.hpp"
#include "matrix/layout.hpp"

namespace h1fmt {
namespace {

/// Runs `action`, and says whether it got through without meeting corrupt data.
template <class Action>
bool survives(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt) throw;
    return false;
  }
}

}  // namespace

MatrixLoss recover_matrix(const Salvage& salvage, Sink& sink, const Limits& limits) {
  const std::vector<SectionEntry>& entries = salvage.sections;
  const auto find = [&](std::string_view type) {
    return std::ranges::find(entries, type, &SectionEntry::type);
  };
  const auto payload = [&](const SectionEntry& entry) {
    return salvage.read(entry).unpack(limits);
  };
  const auto follows = [](auto entry) {
    return entry[-1].offset + entry[-1].size_on_disk() == entry->offset;
  };

  const auto names = find("SMPL");
  if (names == entries.end()) invalid("the sample names are lost, and no block opens without them");
  MatrixHeader header{read_samples(payload(*names), limits)};
  MatrixLoss loss;
  if (const auto text = find("HEAD"); text == entries.end()) {
    loss.header_text = names + 1 == entries.end() || !follows(names + 1);
  } else if (!survives([&] { read_header_text(payload(*text), header); })) {
    header = {std::move(header.samples)};
    loss.header_text = true;
  }

  MatrixWriter writer(sink, header, salvage.header ? salvage.header->profile : Profile::kCompact);
  std::vector<BlockSummary> saved;
  for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
    EncodedBlock block;
    if (entry->type != "BLCK" ||
        !survives([&] { block.summary = BlockHead::read(payload(*entry), limits).summary; })) {
      continue;
    }
    block.sections.push_back(salvage.read(*entry));
    // A gap may have swallowed the next block's start, so what lies beyond one is not trusted.
    for (auto part = entry + 1; part != entries.end() && part_of(part->type) < kPartCount &&
                                (part == entry + 1 || part_of(part->type) > part_of(part[-1].type));
         ++part) {
      if (!follows(part)) break;
      block.sections.push_back(salvage.read(*part));
    }
    if (!survives([&] { Block(block, header.samples.size(), limits).records(); })) {
      loss.blocks.push_back(block.summary);
      continue;
    }
    writer.add_block(block);
    ++loss.blocks_saved;
    loss.records_saved += block.summary.records;
    loss.last_saved = block.summary.ranges.back();
    saved.push_back(std::move(block.summary));
  }
  writer.finish();

  std::vector<BlockSummary> index;
  const auto stored = find("INDX");
  loss.index =
      stored == entries.end() || !survives([&] { index = read_index(payload(*stored), limits); });
  if (loss.index) return loss;
  loss.blocks.clear();
  auto next = saved.begin();
  for (const BlockSummary& summary : index) {
    if (next != saved.end() && *next == summary) {
      ++next;
    } else {
      loss.blocks.push_back(summary);
    }
  }
  return loss;
}

}  // namespace h1fmt
