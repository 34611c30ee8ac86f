// Cuts VCF text into chunks of whole records, which the workers parse.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "bcf/bcf_reader.hpp"
#include "h1fmt/io/context.hpp"
#include "matrix/records.hpp"
#include "streams/naming.hpp"
#include "vcf/vcf_parser.hpp"

namespace h1fmt::io {
namespace {

/// Small enough to be parsed while it is still in the cache.
constexpr size_t kChunkBytes = size_t{512} << 10;

class VcfReader {
 public:
  VcfReader(Input& input, Workers& workers) : input_(input), workers_(workers) {
    std::optional<size_t> length;
    while (!(length = header_length(text(), has_ended_))) refill(0);
    try {
      within_limit(*length, current_context().limits.section_bytes, "bytes of header");
      header_ = parse_vcf_header(text().substr(0, *length));
      within_limit(header_.samples.size(), current_context().limits.haplotypes, "samples");
    } catch (const Error& error) {
      throw Error(error.kind(), input.name() + ": " + error.cause(), error.rule());
    }
    lines_ = std::ranges::count(text().substr(0, *length), '\n');
    refill(*length);
  }

  const MatrixHeader& header() const { return header_; }

  void play(const TakeBatch& take) {
    Progress progress("reading " + input_.name(), input_.stored_size());
    if (workers_.is_parallel() && input_.stream().defers_work())
      return play_deferred(take, progress);
    OrderedJobs<ParsedLines> jobs(
        workers_, [&](ParsedLines parsed) { take({accept(std::move(parsed))}); },
        jobs_ahead(header_.samples.size(), 4));
    while (size_ > 0) {
      const size_t whole = has_ended_ ? size_ : last_record_start(text());
      if (whole > 0) {
        jobs.submit([this, bytes = bytes_, whole] {
          return parse_vcf_records({bytes.get(), whole}, header_.samples);
        });
      }
      refill(whole);
      progress.update(input_.stored_done());
    }
    jobs.finish();
  }

 private:
  /// A stretch of text: the records that lie wholly in it, and what is left on either side.
  struct Stretch {
    std::string head;
    std::optional<ParsedLines> middle;
    std::string tail;
  };

  Stretch parse_stretch(const DeferredBytes& deferred) const {
    const auto bytes = std::make_unique_for_overwrite<char[]>(deferred.size);
    deferred.fill(bytes.get());
    const std::string_view text(bytes.get(), deferred.size);
    const size_t first = second_record_start(text);
    if (first == text.size()) return {std::string(text)};
    const size_t last = last_record_start(text);
    return {std::string(text.substr(0, first)),
            parse_vcf_records(text.substr(first, last - first), header_.samples),
            std::string(text.substr(last))};
  }

  /// Each job inflates its text and parses it, so the text never leaves one core's cache. This
  /// thread parses only the records that cross from one job to the next.
  void play_deferred(const TakeBatch& take, Progress& progress) {
    std::string crossing(text());
    const auto take_stretch = [&](Stretch stretch) {
      crossing += stretch.head;
      if (!stretch.middle) return check_line_size(crossing.size());
      take({accept(parse_vcf_records(crossing, header_.samples))});
      take({accept(std::move(*stretch.middle))});
      crossing = std::move(stretch.tail);
    };
    // Long enough for several lines, yet not for very many: short lines make large records.
    const size_t samples = header_.samples.size();
    const size_t size =
        std::max(std::clamp(800 * samples, kChunkBytes / 2, 4 * kChunkBytes), 64 * samples);
    OrderedJobs<Stretch> jobs(workers_, take_stretch, jobs_ahead(samples, 4));
    for (;;) {
      DeferredBytes next = input_.stream().defer(size);
      if (next.size == 0) break;
      jobs.submit([this, deferred = std::move(next)] { return parse_stretch(deferred); });
      progress.update(input_.stored_done());
    }
    jobs.finish();
    take({accept(parse_vcf_records(crossing, header_.samples))});
  }

  /// For text that has to be held until its line ends. The parser judges whole lines.
  void check_line_size(size_t held) const {
    if (held <= 4 * kChunkBytes) return;
    about_file(input_.name(), [&] {
      within_limit(held, current_context().limits.section_bytes, "bytes in a line");
    });
  }

  std::string_view text() const { return {bytes_.get(), size_}; }

  /// Drops the text before `used`, and reads on into a new buffer: a job may hold the old one.
  void refill(size_t used) {
    const size_t kept = size_ - used;
    if (used == 0) check_line_size(kept);
    // Short lines make records several times their own size, and long ones should fit whole.
    const size_t chunk = header_.samples.size() < 64
                             ? kChunkBytes / 2
                             : std::max(kChunkBytes, 48 * header_.samples.size());
    const size_t room = has_ended_ ? 0 : std::max(chunk, used == 0 ? kept : 0);
    std::shared_ptr<char[]> next(new char[kept + room + 1]);
    if (kept > 0) std::memcpy(next.get(), bytes_.get() + used, kept);
    bytes_ = std::move(next);
    char* const free = bytes_.get() + kept;
    const size_t got = room == 0 ? 0 : input_.read(free, room);
    has_ended_ = got < room || has_ended_;
    size_ = kept + got;
  }

  std::string place(uint64_t line) const {
    return fmt::format("{}: line {}", input_.name(), lines_ + line + 1);
  }

  std::vector<Record> accept(ParsedLines parsed) {
    if (parsed.unlisted_allele_line && !std::exchange(has_warned_, true)) {
      warn(place(*parsed.unlisted_allele_line) +
           ": a call names an ALT allele though ALT is '.'; it is kept, and counts as missing");
    }
    if (parsed.error) {
      throw Error(parsed.error->kind(), place(parsed.lines) + ": " + parsed.error->cause(),
                  parsed.error->rule());
    }
    lines_ += parsed.lines;
    return std::move(parsed.records);
  }

  Input& input_;
  Workers& workers_;
  MatrixHeader header_;
  std::shared_ptr<char[]> bytes_;
  size_t size_ = 0;
  bool has_ended_ = false, has_warned_ = false;
  uint64_t lines_ = 0;
};

RecordSource read_once(Input& input, Workers& workers) {
  if (input.format() == InputFormat::kBcf) return read_bcf(input, workers);
  auto reader = std::make_shared<VcfReader>(input, workers);
  return {reader->header(), [reader](const TakeBatch& take) { reader->play(take); }};
}

}  // namespace

RecordSource read_variants(Input& input, Workers& workers) {
  RecordSource source = read_once(input, workers);
  const std::string path = input.lasting_path();
  source.plays_once = path.empty();
  source.play = [first = std::move(source.play), has_played = std::make_shared<bool>(), path,
                 &workers](const TakeBatch& take) {
    if (!std::exchange(*has_played, true)) return first(take);
    Input again(path);
    read_once(again, workers).play(take);
  };
  return source;
}

}  // namespace h1fmt::io
