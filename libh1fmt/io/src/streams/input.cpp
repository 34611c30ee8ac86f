#include "streams/input.hpp"

#include <algorithm>

#include "h1fmt/io/context.hpp"
#include "h1fmt/record.hpp"
#include "streams/output.hpp"
#include "streams/remote.hpp"

namespace h1fmt::io {
namespace {

using namespace std::string_view_literals;

constexpr size_t kMagicBytes = 18;

bool is_zstd(std::string_view start) {
  // pzstd starts with a skippable frame.
  return start.starts_with("\x28\xb5\x2f\xfd") ||
         (start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1, 3) == "\x2a\x4d\x18");
}

InputFormat detect_text(std::string_view text) {
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  bool has_meta_line = false, has_comment = false;
  for (const std::string_view line : split(text, '\n')) {
    if (line.starts_with("##fileformat") || line.starts_with("#CHROM")) return InputFormat::kVcf;
    has_meta_line |= line.starts_with("##");
    has_comment |= line.starts_with('#');
    if (line.starts_with('#') || line.find_first_not_of(" \t\r") == std::string_view::npos)
      continue;
    const bool is_gfa = "HSLPWJCEGFOU"sv.find(line[0]) != std::string_view::npos &&
                        (line.size() == 1 || line[1] == '\t' || line[1] == ' ' || line[1] == '\r');
    if (is_gfa) return InputFormat::kGfa;
    return has_meta_line ? InputFormat::kVcf : InputFormat::kOther;
  }
  return has_meta_line ? InputFormat::kVcf : has_comment ? InputFormat::kGfa : InputFormat::kEmpty;
}

}  // namespace

Input::Input(const std::string& path)
    : path_(path),
      name_(path == "-" ? "standard input" : display_name(path)),
      stored_(std::make_shared<StoredBytes>(path, name_)),
      stream_(stored_) {
  // Twice, since packagers and browsers gzip what is compressed already.
  for (int layer = 0; layer < 2; ++layer) {
    const std::string_view start = stream_->peek(kMagicBytes);
    if (is_bgzf(start)) {
      stream_ = inflate_bgzf(stream_, name_);
    } else if (start.starts_with("\x1f\x8b")) {
      stream_ = inflate_gzip(stream_, name_);
    } else if (is_zstd(start)) {
      stream_ = inflate_zstd(stream_, name_);
    }
  }
  const std::string start(stream_->peek(kMagicBytes));
  if (looks_like_container(start)) {
    format_ = InputFormat::kContainer;
    return;
  }
  // The second is that of samtools 0.1, which the reader refuses by name.
  if (start.starts_with("BCF\2") || start.starts_with("BCF\4")) {
    format_ = InputFormat::kBcf;
    return;
  }
  if (start.starts_with("\xfd"
                        "7zXZ") ||
      start.starts_with("BZh91AY") || start.starts_with("PK\3\4")) {
    invalid(name_ + ": xz, bzip2 and zip are not read: unpack it, or pipe it in as '-'");
  }
  const auto is_wide = [&](size_t zero) {
    return start.size() >= 4 && start[zero] == 0 && start[zero + 2] == 0 && start[1 - zero] != 0;
  };
  const bool big_endian = start.starts_with("\xfe\xff") || is_wide(0);
  if (big_endian || start.starts_with("\xff\xfe") || is_wide(1)) {
    note(name_ + " is UTF-16, and is read as UTF-8");
    stream_ = decode_utf16(stream_, name_, big_endian);
  }
  format_ = detect_text(stream_->peek(size_t{64} << 10));
}

size_t Input::read(char* buffer, size_t size) { return stream_->read(buffer, size); }

std::string Input::read_all() {
  std::string all;
  for (size_t room = 4096;; room *= 2) {
    const size_t have = all.size();
    all.resize(have + room);
    all.resize(have + read(&all[have], room));
    if (all.size() < have + room) return all;
  }
}

std::shared_ptr<Source> Input::into_source() {
  if (stream_ == stored_ && stored_->download()) return open_remote(*stored_->download());
  if (stream_ == stored_ && path_ != "-" && stored_->size() > 0) return open_file(path_);
  Scratch scratch;
  std::string buffer(size_t{1} << 20, '\0');
  while (const size_t got = read(buffer.data(), buffer.size())) scratch.write({buffer.data(), got});
  return scratch.into_source(name_);
}

Container Input::into_container() {
  if (format_ == InputFormat::kVcf || format_ == InputFormat::kBcf ||
      format_ == InputFormat::kGfa) {
    invalid(name_ + " is not an .h1m or .h2p file: convert it first, with 'h1 convert'");
  }
  return Container(into_source(), current_context().limits);
}

void refuse_format(const Input& input) {
  invalid(input.name() + (input.format() == InputFormat::kEmpty
                              ? ": the file is empty"
                              : ": line 1: not VCF, BCF, GFA, .h1m or .h2p (a VCF starts "
                                "with ##fileformat or #CHROM)"));
}

}  // namespace h1fmt::io
