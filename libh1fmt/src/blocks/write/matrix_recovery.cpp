// Rebuilds a matrix from whichever of its blocks are whole.
#include <algorithm>

#include "blocks/layout.hpp"
#include "container/survives.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace h1fmt {
namespace {

using Entry = std::vector<SectionEntry>::const_iterator;

/// Whether no damaged byte lies between a section and the one before it.
bool follows(const Salvage& salvage, Entry entry) {
  const auto gap = std::ranges::upper_bound(salvage.gaps, entry[-1].offset, {},
                                            [](const auto& stretch) { return stretch.first; });
  return gap == salvage.gaps.end() || gap->first > entry->offset;
}

/// A block's sections. A gap may have swallowed the next block's start, so they end at one.
std::vector<Section> gather(const Salvage& salvage, Entry begin, Entry head, Entry end) {
  auto first = head;
  while (first != begin && is_of_stripe(first[-1].type) && follows(salvage, first)) --first;
  std::vector<Section> sections;
  for (; first <= head; ++first) sections.push_back(salvage.read(*first));
  size_t least = 0;
  for (auto entry = head + 1; entry != end && entry->type != "BLCK" && !is_of_stripe(entry->type);
       ++entry) {
    const Part part = part_of(entry->type);
    if (part < least || !follows(salvage, entry)) break;
    if (part == kPartCount) continue;
    sections.push_back(salvage.read(*entry));
    least = part + 1;
  }
  return sections;
}

std::vector<BlockSummary> not_among(std::span<const BlockSummary> index,
                                    std::span<const BlockSummary> saved) {
  std::vector<BlockSummary> lost;
  for (const BlockSummary& summary : index) {
    if (!saved.empty() && saved.front() == summary) {
      saved = saved.subspan(1);
    } else {
      lost.push_back(summary);
    }
  }
  return lost;
}

}  // namespace

MatrixLoss recover_matrix(const Salvage& salvage, Sink& sink, const Limits& limits,
                          const std::function<void(Block&, size_t samples)>& check) {
  const auto payload = [&](Entry entry) { return salvage.read(*entry).unpack(limits); };
  const auto find = [](Entry from, Entry to, std::string_view type) {
    return std::ranges::find(from, to, type, &SectionEntry::type);
  };
  const auto names = find(salvage.sections.begin(), salvage.sections.end(), "SMPL");
  if (names == salvage.sections.end()) {
    invalid("the sample names are lost, and no block opens without them");
  }
  // Blocks after another list of names belong to another file.
  const auto end = find(names + 1, salvage.sections.end(), "SMPL");
  MatrixHeader header{read_samples(payload(names), limits)};
  MatrixLoss loss;
  if (const auto text = find(names, end, "HEAD"); text == end) {
    loss.header_text =
        salvage.may_have_had("HEAD") && (names + 1 == end || !follows(salvage, names + 1));
  } else if (!survives([&] { read_header_text(payload(text), header); })) {
    header = {std::move(header.samples)};
    loss.header_text = true;
  }

  MatrixWriter writer(sink, header, salvage.header ? salvage.header->profile : Profile::kCompact);
  std::vector<BlockSummary> saved;
  for (auto head = find(names, end, "BLCK"); head != end; head = find(head + 1, end, "BLCK")) {
    EncodedBlock block;
    if (!survives([&] { block.summary = BlockHead::read(payload(head), limits).summary; })) {
      continue;
    }
    block.sections = gather(salvage, names, head, end);
    const bool is_whole = survives([&] {
      Block opened(block, header.samples.size(), limits);
      if (check) return check(opened, header.samples.size());
      opened.check_size();
      for (size_t i = 0; i < opened.size(); ++i) opened.record(i, {.planes = true});
    });
    if (!is_whole) {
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

  const auto index = find(names, end, "INDX");
  if (index == end ||
      !survives([&] { loss.blocks = not_among(read_index(payload(index), limits), saved); })) {
    const auto accounted_for = static_cast<ptrdiff_t>(saved.size() + loss.blocks.size());
    loss.index = !salvage.directory || std::ranges::count(*salvage.directory, "BLCK",
                                                          &SectionEntry::type) != accounted_for;
  }
  return loss;
}

}  // namespace h1fmt
