// The workers inflate pieces of the stream, this thread finds the records in them, and the workers
// decode those.
#include "bcf/bcf_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "bcf/record_decoder.hpp"
#include "vcf/vcf_parser.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;

/// Small enough to be decoded while it is still in the cache.
constexpr size_t kPieceBytes = size_t{512} << 10;

/// Runs the action, and puts `place()` before the cause of its error.
template <class Place, class Action>
auto at_place(Place place, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw Error(error.kind(), place() + ": " + error.cause());
  }
}

/// Memory grows as the bytes arrive, not as the file promises them.
std::string read_header_bytes(Input& input, uint64_t size) {
  std::string bytes;
  while (bytes.size() < size) {
    const size_t have = bytes.size(), more = std::min<uint64_t>(size - have, kPieceBytes);
    bytes.resize(have + more);
    if (input.read(&bytes[have], more) < more) invalid(input.name() + ": the header is truncated");
  }
  return bytes;
}

std::string read_header_text(Input& input) {
  const std::string magic = read_header_bytes(input, kMagic.size());
  if (magic != kMagic) {
    // The first BCF, of samtools 0.1, has a 4 there.
    const std::string version = magic[3] == 4 ? "1" : fmt::format("{:d}.{:d}", magic[3], magic[4]);
    throw Error(ErrorKind::kUnsupported,
                fmt::format("{}: this is BCF {}, and only BCF 2.2 is read; have the tool that "
                            "wrote it write VCF",
                            input.name(), version));
  }
  const uint32_t size = load<uint32_t>(read_header_bytes(input, 4).data());
  at_place([&] { return input.name(); },
           [&] { within_limit(size, current_context().limits.section_bytes, "bytes of header"); });
  return read_header_bytes(input, size);
}

Header parse_header(std::string_view text) {
  text = text.substr(0, text.find('\0'));
  MatrixHeader columns = parse_vcf_header(text);
  within_limit(columns.samples.size(), current_context().limits.haplotypes, "samples");
  Header header(VcfHeader(text), std::move(columns.samples));
  const auto check_name = [](const std::string& name) {
    if (name.find('\t') != name.npos) invalid("the name " + quoted(name) + " has a tab in it");
  };
  std::ranges::for_each(header.contigs(), check_name);
  for (const Key& key : header.keys()) check_name(key.name);
  return header;
}

class BcfReader {
 public:
  BcfReader(Input& input, Workers& workers, const std::string& text)
      : input_(input),
        workers_(workers),
        header_(at_place([&] { return input.name() + ": the header"; },
                         [&] { return parse_header(text); })),
        leading_phase_(header_.has_leading_phase() &&
                       (vouches_for_leading_phase(text) || starts_with_leading_phase())) {
    for (const std::string& name : header_.contigs())
      longest_name_ = std::max(longest_name_, name.size());
    for (const Key& key : header_.keys()) longest_name_ = std::max(longest_name_, key.name.size());
  }

  const MatrixHeader& header() const { return header_.vcf(); }

  void play(const TakeBatch& take) {
    Progress progress("reading " + input_.name(), input_.stored_size());
    const auto take_decoded = [&](Decoded decoded) {
      warnings_.give(decoded.warnings, input_.name() + ": ");
      take({std::move(decoded.records)});
    };
    OrderedJobs<Decoded> decoding(workers_, take_decoded, jobs_ahead(header_.samples(), 4));
    OrderedJobs<Piece> inflating(
        workers_, [&](const Piece& piece) { cut(piece, decoding); }, 2);
    for (ByteStream& stream = input_.stream();; progress.update(input_.stored_done())) {
      DeferredBytes next = stream.defer(kPieceBytes);
      if (next.size == 0) break;
      inflating.submit([deferred = std::move(next)] {
        auto piece = std::make_shared<Buffer>();
        deferred.fill(piece->extend(deferred.size));
        return piece;
      });
    }
    inflating.finish();
    decoding.finish();
    if (crossing_->size() > 0) invalid(place(records_) + ": the file is truncated inside it");
  }

 private:
  using Piece = std::shared_ptr<Buffer>;
  struct Decoded {
    std::vector<Record> records;
    FirstWarnings warnings;
  };

  std::string place(uint64_t record) const {
    return fmt::format("{}: record {}", input_.name(), record + 1);
  }

  /// A writer that phases first alleles does so in nearly every phased or haploid call.
  bool starts_with_leading_phase() {
    std::string_view rest = input_.stream().peek(8 * kPieceBytes);
    RecordDecoder decoder(header_, false);
    for (uint64_t i = 0; rest.size() >= kLengthBytes && record_size(rest) <= rest.size(); ++i) {
      const std::string_view bytes = rest.substr(0, record_size(rest));
      if (at_place([&] { return place(i); }, [&] { return decoder.shows_leading_phase(bytes); })) {
        return true;
      }
      rest.remove_prefix(bytes.size());
    }
    return false;
  }

  uint64_t checked_size(std::string_view start, uint64_t record) const {
    return at_place([&] { return place(record); },
                    [&] {
                      return within_limit(record_size(start),
                                          current_context().limits.section_bytes,
                                          "bytes in a record");
                    });
  }

  /// Submits the piece's whole records, and keeps the start of the last if it goes on.
  void cut(const Piece& piece, OrderedJobs<Decoded>& decoding) {
    std::string_view rest = piece->view();
    const auto fill_crossing = [&](uint64_t size) {
      const std::string_view part =
          rest.substr(0, size - std::min(size, uint64_t{crossing_->size()}));
      crossing_->append(part);
      rest.remove_prefix(part.size());
      return crossing_->size() >= size;
    };
    if (crossing_->size() > 0) {
      if (!fill_crossing(kLengthBytes)) return;
      if (!fill_crossing(checked_size(crossing_->view(), records_))) return;
      const Piece whole = std::exchange(crossing_, std::make_shared<Buffer>());
      submit(whole, whole->view(), 1, decoding);
    }
    for (size_t count = 1; count > 0;) {
      // In memory a short record is far larger than in the file, and fields without values too.
      uint64_t size = 0, weight = 0;
      for (count = 0; weight < 2 * kPieceBytes && rest.size() - size >= kLengthBytes; ++count) {
        const std::string_view next = rest.substr(size);
        const uint64_t length = checked_size(next, records_ + count);
        if (length > next.size()) break;
        const uint64_t fields = length > kFieldsAt ? load<uint8_t>(&next[kFieldsAt]) : 0;
        weight +=
            sizeof(Record) + longest_name_ + std::max(length, header_.samples() * (fields + 1));
        size += length;
      }
      if (count > 0) submit(piece, rest.substr(0, size), count, decoding);
      rest.remove_prefix(size);
    }
    crossing_->append(rest);
  }

  /// `bytes` are `count` whole records within `owner`.
  void submit(Piece owner, std::string_view bytes, size_t count, OrderedJobs<Decoded>& decoding) {
    const uint64_t first = std::exchange(records_, records_ + count);
    decoding.submit([this, owner = std::move(owner), bytes, count, first]() mutable {
      RecordDecoder decoder(header_, leading_phase_);
      std::vector<Record> records(count);
      for (size_t i = 0; i < count; ++i) {
        const size_t size = record_size(bytes);
        at_place([&] { return place(first + i); },
                 [&] { decoder.decode(bytes.substr(0, size), records[i]); });
        bytes.remove_prefix(size);
      }
      return Decoded{std::move(records), decoder.warnings()};
    });
  }

  Input& input_;
  Workers& workers_;
  Header header_;
  bool leading_phase_;
  /// A record spells out what it has only a number for.
  size_t longest_name_ = 0;
  /// The start of a record that goes on in the next piece.
  Piece crossing_ = std::make_shared<Buffer>();
  /// Those submitted so far.
  uint64_t records_ = 0;
  FirstWarnings warnings_;
};

}  // namespace

RecordSource read_bcf(Input& input, Workers& workers) {
  auto reader = std::make_shared<BcfReader>(input, workers, read_header_text(input));
  RecordSource source{reader->header(), [reader](const TakeBatch& take) { reader->play(take); }};
  source.keys = [] { return UsedKeys(); };
  return source;
}

}  // namespace h1fmt::io
