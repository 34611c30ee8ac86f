// Slot 0 is the header, so each run of records has the slot after its own number.
#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "bcf/run_reader.hpp"
#include "bcf/slot_index.hpp"
#include "bcf/write/declarations.hpp"
#include "bcf/write/record_encoder.hpp"
#include "bcf/write/record_order.hpp"
#include "h1fmt/io/bcf.hpp"
#include "streams/bgzf_sink.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;

/// A virtual offset has 48 bits for the offset of a block, and htslib holds it as a signed number.
constexpr int kOffsetBits = 47;
/// htslib peeks at this much to tell a file's format, and must not look across a gap.
constexpr size_t kLeastHeaderBytes = 33 << 10;

Header header_of(const MatrixReader& matrix) {
  Workers workers;
  std::vector<std::string> notes;
  Header header = complete_header(read_matrix(matrix, workers), workers, false, notes);
  std::ranges::for_each(notes, note);
  return header;
}

/// Whether the record's END may name a mate, and so lie beyond its span. This spares reading INFO.
bool may_have_mate(Block& block, size_t record, const Header& header) {
  if (block.span(record) > 1 || block.alleles(record) == 0 ||
      block.type(record, 0) != AlleleType::kStructural) {
    return false;
  }
  const std::string_view alt = block.alt(record);
  return header.find_key("CHR2") ||
         (alt.find_first_of("<[].") != alt.npos && !alt.starts_with("<INS"));
}

}  // namespace

struct VirtualBcf::State {
  State(MatrixReader opened, Context lent) : context(std::move(lent)), matrix(std::move(opened)) {}

  std::string_view encode(size_t run) {
    bytes.truncate(0);
    for (const Record& record : reader.take(run)) {
      encoder.append(bytes, record);
      within_limit(bytes.size(), context.limits.section_bytes, "bytes in a run of BCF records");
    }
    warnings.give(encoder.warnings());
    return bytes.view();
  }

  const Context context;
  const MatrixReader matrix;
  const Header header = header_of(matrix);
  const Runs runs{matrix};
  RunReader reader{matrix, runs, context};
  RecordEncoder encoder{header};
  Buffer bytes;
  FirstWarnings warnings;
};

VirtualBcf::VirtualBcf(const MatrixReader& matrix, const Context& context) {
  const ContextScope scope(context);
  state_ = std::make_unique<State>(matrix, context);
}

VirtualBcf::~VirtualBcf() = default;

size_t VirtualBcf::slots() const { return state_->runs.size() + 2; }

uint64_t VirtualBcf::spacing() const {
  return uint64_t{1} << (kOffsetBits - std::bit_width(slots()));
}

std::string VirtualBcf::slot(size_t number) {
  const ContextScope scope(state_->context);
  if (number >= slots()) misuse("the BCF has no such slot");
  std::string blocks;
  if (number == 0) {
    append_bgzf_blocks(blocks, state_->header.bytes(), 0);
    while (blocks.size() < kLeastHeaderBytes) append_bgzf_blocks(blocks, "", 0);
  } else {
    append_bgzf_blocks(blocks, number + 1 < slots() ? state_->encode(number - 1) : "", 0);
  }
  within_limit(blocks.size(), spacing() - 1, "bytes in a run of BCF records");
  return blocks;
}

std::string VirtualBcf::invalid_slot() {
  std::string blocks;
  // The record's length leaves no room for its fixed fields.
  append_bgzf_blocks(blocks, std::string(kLengthBytes + kFixedBytes, '\0'), 0);
  return blocks;
}

std::string VirtualBcf::index() const {
  const State& state = *state_;
  const ContextScope scope(state.context);
  const Header& header = state.header;
  const bool has_ends = header.find_key("END") != nullptr;
  SlotIndex index(header.contigs().size());
  RecordOrder order;
  for (size_t number = 0; number < state.matrix.index().size(); ++number) {
    Block block = state.matrix.block(number);
    const std::vector<uint32_t> cuts = state.runs.cut(block);
    for (size_t place = 0; place + 1 < cuts.size(); ++place) {
      if (cuts[place] == cuts[place + 1]) continue;
      uint64_t reach = 1;
      for (size_t record = cuts[place]; record < cuts[place + 1]; ++record) {
        const uint64_t position = block.position(record);
        order.check(block.contig(record), position);
        const uint64_t span =
            has_ends && may_have_mate(block, record, header)
                ? indexed_span(block.record(record, {.genotypes = false, .sample_text = false}))
                : block.span(record);
        reach = std::max(reach, position + span - 1);
      }
      const std::string& contig = block.contig(cuts[place]);
      if (header.find_contig(contig) < 0) invalid("BCF cannot have the contig " + quoted(contig));
      const uint64_t start = (state.runs.first_of(number) + place + 1) * spacing();
      index.add(header.find_contig(contig), start, start + spacing(), cuts[place + 1] - cuts[place],
                reach);
    }
  }
  return index.bytes();
}

}  // namespace h1fmt::io
