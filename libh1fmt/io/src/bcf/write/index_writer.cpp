// htslib makes the bins, from records that are read here: its own indexer trusts the lengths of the
// header's contigs, and does not say why it fails.
#include "bcf/write/index_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <htslib/bgzf.h>
#include <htslib/hts.h>
#include <htslib/kstring.h>
#include <htslib/tbx.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <memory>
#include <new>
#include <vector>

#include "bcf/record_decoder.hpp"
#include "bcf/write/record_encoder.hpp"
#include "bcf/write/record_order.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;
using Index = std::unique_ptr<hts_idx_t, void (*)(hts_idx_t*)>;

/// The smallest bins have 2^shift bases, and each level's are eight times as large.
struct Depth {
  int shift = 14, levels = 6;

  uint64_t reach() const { return uint64_t{1} << (shift + 3 * levels); }
};
constexpr Depth kTbiDepth{14, 5};
/// htslib keeps an offset for each smallest bin, so beyond 2^35 bases it is those that grow.
constexpr int kMostLevels = 7, kLargestShift = 30;

/// The places of a file's records, zero-based and half-open.
class Places {
 public:
  explicit Places(const Output& output)
      : output_(output),
        file_(bgzf_dopen(::open(output.temporary_path().c_str(), O_RDONLY | O_CLOEXEC), "r"),
              bgzf_close) {
    if (!file_) write_failure(output.name());
    is_bcf_ = bgzf_peek(file_.get()) == kMagic[0] && read(kMagic.size()) == kMagic;
    if (is_bcf_) {
      const std::string_view text = read(load<uint32_t>(read(4).data()));
      contigs = Header(VcfHeader(text), {}).contigs();
    } else {
      if (bgzf_seek(file_.get(), 0, SEEK_SET) != 0) write_failure(output.name());
      while (bgzf_peek(file_.get()) == '#') read_line();
    }
  }
  Places(const Places&) = delete;
  Places& operator=(const Places&) = delete;
  ~Places() { ks_free(&line_); }

  bool is_bcf() const { return is_bcf_; }
  /// Of what follows the last record read.
  uint64_t offset() const { return bgzf_tell(file_); }
  bool next() { return bgzf_peek(file_.get()) != -1 && (is_bcf_ ? next_record() : next_line()); }

  /// A BCF's are its header's, and a VCF's come in the order of the records.
  std::vector<std::string> contigs;
  int32_t contig = -1;
  int64_t begin = 0, end = 0;

 private:
  std::string_view read(size_t size) {
    bytes_.truncate(0);
    if (bgzf_read(file_.get(), bytes_.extend(size), size) != static_cast<ssize_t>(size)) {
      write_failure(output_.name());
    }
    return bytes_.view();
  }

  std::string_view read_line() {
    if (bgzf_getline(file_.get(), '\n', &line_) < 0) write_failure(output_.name());
    ++lines_;
    return {line_.s, line_.l};
  }

  bool next_record() {
    const std::string_view fixed = read(kLengthBytes + kFixedBytes);
    contig = load<int32_t>(&fixed[kContigAt]);
    begin = load<int32_t>(&fixed[kPositionAt]);
    end = begin + load<int32_t>(&fixed[kSpanAt]);
    read(record_size(fixed) - fixed.size());
    return true;
  }

  bool next_line() {
    const auto is_blank = [](std::string_view line) {
      return line.find_first_not_of(" \t\r\x1a") == line.npos;
    };
    std::string_view line = read_line();
    const uint64_t number = lines_;
    while (is_blank(line)) {
      if (bgzf_peek(file_.get()) == -1) return false;
      line = read_line();
    }
    if (number != lines_ || line.starts_with("\xef\xbb\xbf")) {
      invalid(fmt::format("line {} {}, which htslib cannot read in an indexed file", number,
                          number != lines_ ? "is blank" : "starts with a byte order mark"));
    }
    const auto take = [&] {
      const std::string_view column = line.substr(0, line.find('\t'));
      line.remove_prefix(std::min(line.size(), column.size() + 1));
      return column;
    };
    record_.contig = take();
    const std::string_view position = take();
    std::from_chars(position.data() + position.starts_with('+'), position.data() + position.size(),
                    record_.position);
    RecordText& text = record_.text;
    for (std::string* field : {&record_.id, &record_.ref, &record_.alt, &text.qual, &text.filter,
                               &text.info, &text.format}) {
      *field = take();
    }
    // Only the length of a reference block makes the samples matter.
    text.samples = text.format.find("LEN") == text.format.npos ? "" : line;
    describe(record_);
    contig = numbers_.try_emplace(record_.contig, contigs.size()).first->second;
    if (numbers_.size() > contigs.size()) contigs.push_back(record_.contig);
    // tabix moves a telomere to the first base.
    begin = std::max<int64_t>(record_.position, 1) - 1;
    end = begin + static_cast<int64_t>(indexed_span(record_));
    return true;
  }

  const Output& output_;
  std::unique_ptr<BGZF, int (*)(BGZF*)> file_;
  bool is_bcf_ = false;
  Buffer bytes_;
  kstring_t line_{0, 0, nullptr};
  uint64_t lines_ = 0;
  Record record_;
  std::map<std::string, int32_t> numbers_;
};

/// What tells tabix how to read the lines, and the names of their contigs.
void describe_columns(hts_idx_t* index, const std::vector<std::string>& contigs) {
  std::string names;
  for (const std::string& contig : contigs) names.append(contig).push_back('\0');
  Buffer meta;
  const tbx_conf_t& vcf = tbx_conf_vcf;
  for (const int32_t value : {vcf.preset, vcf.sc, vcf.bc, vcf.ec, vcf.meta_char, vcf.line_skip,
                              static_cast<int32_t>(names.size())}) {
    store(meta.extend(sizeof value), value);
  }
  meta.append(names);
  if (hts_idx_set_meta(index, meta.size(), reinterpret_cast<uint8_t*>(meta.data()), 1) != 0) {
    throw std::bad_alloc();
  }
}

/// The index is of no use if `furthest`, which this sets, is beyond the reach of `depth`.
Index build(const Output& output, int format, Depth depth, uint64_t& furthest) {
  Places places(output);
  if (places.is_bcf() && format == HTS_FMT_TBI) misuse("a .tbi is only for VCF; BCF takes a .csi");
  uint64_t offset = places.offset();
  Index index(hts_idx_init(static_cast<int>(places.contigs.size()), format, offset, depth.shift,
                           depth.levels),
              hts_idx_destroy);
  if (!index) throw std::bad_alloc();
  RecordOrder order;
  Progress progress("indexing " + output.name(), 0);
  while (places.next()) {
    order.check(places.contigs[places.contig], places.begin + 1);
    // htslib moves a telomere to the first base, and would find the next one out of order.
    const int64_t begin = std::max<int64_t>(places.begin, 0), end = std::max(places.end, begin + 1);
    furthest = std::max<uint64_t>(furthest, end);
    // The upper bits of an offset are the place of a block in the file.
    if (places.offset() >> 16 != offset >> 16) progress.update(offset >> 16);
    offset = places.offset();
    if (furthest > depth.reach()) continue;
    if (hts_idx_push(index.get(), places.contig, begin, end, offset, 1) != 0)
      throw std::bad_alloc();
  }
  if (hts_idx_finish(index.get(), offset) != 0) throw std::bad_alloc();
  if (!places.is_bcf()) describe_columns(index.get(), places.contigs);
  return index;
}

Index build(const Output& output, int format) {
  Depth depth = format == HTS_FMT_TBI ? kTbiDepth : Depth();
  uint64_t furthest = 0;
  Index index = build(output, format, depth, furthest);
  if (furthest <= depth.reach()) return index;
  if (format == HTS_FMT_TBI) {
    invalid(fmt::format("a .tbi ends at position 2^29, and a record reaches {}; write a .csi",
                        furthest));
  }
  depth.levels = kMostLevels;
  while (furthest > depth.reach() && depth.shift < kLargestShift) ++depth.shift;
  if (furthest > depth.reach()) {
    invalid(fmt::format("a .csi ends at position 2^51, and a record reaches {}", furthest));
  }
  return build(output, format, depth, furthest);
}

}  // namespace

void commit_with_index(Output& output, const std::string& path, bool as_tbi) {
  const int format = as_tbi ? HTS_FMT_TBI : HTS_FMT_CSI;
  output.flush();
  Output file(path + (as_tbi ? ".tbi" : ".csi"));
  Index index(nullptr, hts_idx_destroy);
  try {
    index = build(output, format);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt) throw;
    invalid("cannot index " + path + ": " + error.cause());
  }
  if (hts_idx_save_as(index.get(), path.c_str(), file.temporary_path().c_str(), format) != 0) {
    write_failure(file.name());
  }
  output.expect_index();
  output.commit();
  file.commit();
}

}  // namespace h1fmt::io
