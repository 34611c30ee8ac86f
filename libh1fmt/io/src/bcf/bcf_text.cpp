#include "bcf/bcf_text.hpp"

#include <fmt/format.h>
#include <htslib/hfile.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <exception>
#include <thread>

#include "bcf/hts_handles.hpp"

namespace h1fmt::io {
namespace {

/// htslib reads only from a descriptor, so a thread passes it the inflated bytes through a socket
/// pair. It can then check each record, while the input's layers check the compression.
class Feeder {
 public:
  explicit Feeder(Input& input) {
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_) != 0) {
      io_failure("cannot read " + input.name());
    }
    thread_ = std::thread([this, &input] {
      try {
        feed(input);
      } catch (...) {
        error_ = std::current_exception();
      }
      ::shutdown(ends_[1], SHUT_WR);
    });
  }
  Feeder(const Feeder&) = delete;
  Feeder& operator=(const Feeder&) = delete;
  ~Feeder() {
    stop();
    ::close(ends_[0]);
    ::close(ends_[1]);
  }

  int descriptor() const { return ends_[0]; }
  /// Stops feeding, and throws what the input threw, if it did.
  void finish() {
    stop();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void feed(Input& input) const {
    std::string buffer(size_t{256} << 10, '\0');
    while (const size_t size = input.read(buffer.data(), buffer.size())) {
      for (size_t done = 0; done < size;) {
        const ssize_t sent = ::send(ends_[1], &buffer[done], size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) return;
        if (sent > 0) done += sent;
      }
    }
  }
  void stop() {
    ::shutdown(ends_[0], SHUT_RD);
    if (thread_.joinable()) thread_.join();
  }

  int ends_[2] = {-1, -1};
  std::exception_ptr error_;
  std::thread thread_;
};

/// htslib's spelling where that holds the value, else the shortest that does.
void put_float(float value, kstring_t* out) {
  const size_t start = out->l;
  kputd(value, out);
  float back = 0;
  std::from_chars(out->s + start, out->s + out->l, back);
  if (back == value || std::isnan(value)) return;
  char digits[32];
  out->l = start;
  kputsn(digits, std::to_chars(digits, digits + sizeof digits, value).ptr - digits, out);
}

void put_values(int count, int type, uint8_t* data, kstring_t* out) {
  if (type != BCF_BT_FLOAT || count == 0) {
    bcf_fmt_array(out, count, type, data);
    return;
  }
  for (int i = 0; i < count; ++i, data += 4) {
    // Byte by byte, since the values need not be aligned.
    const uint32_t bits = data[0] | data[1] << 8 | data[2] << 16 | uint32_t{data[3]} << 24;
    if (bits == bcf_float_vector_end) break;
    if (i > 0) kputc(',', out);
    if (bits == bcf_float_missing) {
      kputc('.', out);
    } else {
      put_float(std::bit_cast<float>(bits), out);
    }
  }
}

class BcfText : public ByteStream {
 public:
  explicit BcfText(Input& input) : name_(input.name()), feeder_(input), record_(bcf_init()) {
    hFILE* const bytes = hdopen(::dup(feeder_.descriptor()), "r");
    file_.reset(bytes ? hts_hopen(bytes, name_.c_str(), "r") : nullptr);
    if (bytes && !file_) hclose_abruptly(bytes);
    if (file_) header_.reset(bcf_hdr_read(file_.get()));
    if (!header_ || bcf_hdr_format(header_.get(), 0, &text_) != 0) fail("the header");
  }

 private:
  [[noreturn]] void fail(const std::string& place) {
    feeder_.finish();
    invalid(fmt::format("{}: {} is truncated or is not valid BCF", name_, place));
  }

  size_t read_some(char* buffer, size_t size) override {
    if (used_ == text_.l && !next_record()) return 0;
    size = std::min(size, text_.l - used_);
    std::copy_n(text_.s + used_, size, buffer);
    used_ += size;
    return size;
  }

  bool next_record() {
    used_ = text_.l = 0;
    const int status = bcf_read(file_.get(), header_.get(), record_.get());
    if (status == -1 && record_->errcode == 0) {
      feeder_.finish();
      return false;
    }
    ++records_;
    if (status != 0 || !format()) fail(fmt::format("record {}", records_));
    return true;
  }

  /// htslib writes the line; the fields that hold floats are then written again.
  bool format() {
    line_.l = 0;
    if (vcf_format(header_.get(), record_.get(), &line_) != 0) return false;
    const bcf1_t& record = *record_;
    std::string_view rest(line_.s, line_.l - 1);
    const auto take = [&](const char* separators) {
      const std::string_view piece = rest.substr(0, rest.find_first_of(separators));
      rest.remove_prefix(piece.size());
      return piece;
    };
    const auto put = [&](std::string_view piece) { kputsn(piece.data(), piece.size(), &text_); };
    const auto pass_column = [&] {
      put(take("\t"));
      put(rest.substr(0, 1));
      rest.remove_prefix(!rest.empty());
    };
    for (int column = 0; column < 5; ++column) pass_column();
    if (!bcf_float_is_missing(record.qual)) {
      take("\t");
      put_float(record.qual, &text_);
    }
    pass_column();
    pass_column();
    if (record.n_info > 0) {
      take("\t");
      put_info();
    }
    pass_column();
    const bool has_floats =
        std::any_of(record.d.fmt, record.d.fmt + record.n_fmt,
                    [](const bcf_fmt_t& field) { return field.type == BCF_BT_FLOAT; });
    if (has_floats && record.n_sample > 0) {
      put(take("\t"));
      put_samples();
    } else {
      put(rest);
    }
    return kputc('\n', &text_) >= 0;
  }

  void put_info() {
    for (uint32_t i = 0; i < record_->n_info; ++i) {
      const bcf_info_t& entry = record_->d.info[i];
      if (i > 0) kputc(';', &text_);
      kputs(bcf_hdr_int2id(header_, BCF_DT_ID, entry.key), &text_);
      if (entry.len <= 0) continue;
      kputc('=', &text_);
      put_values(entry.len, entry.type, entry.vptr, &text_);
    }
  }

  void put_samples() {
    const int genotype = bcf_hdr_id2int(header_.get(), BCF_DT_ID, "GT");
    for (uint32_t sample = 0; sample < record_->n_sample; ++sample) {
      for (uint32_t i = 0; i < record_->n_fmt; ++i) {
        bcf_fmt_t& field = record_->d.fmt[i];
        kputc(i == 0 ? '\t' : ':', &text_);
        if (field.id == genotype) {
          bcf_format_gt(&field, static_cast<int>(sample), &text_);
        } else {
          put_values(field.n, field.type, field.p + size_t{sample} * field.size, &text_);
        }
      }
    }
  }

  std::string name_;
  Feeder feeder_;
  HtsPointer<htsFile> file_;
  HtsPointer<bcf_hdr_t> header_;
  HtsPointer<bcf1_t> record_;
  KString line_, text_;
  size_t used_ = 0;
  uint64_t records_ = 0;
};

}  // namespace

std::unique_ptr<ByteStream> open_bcf_as_text(Input& input) {
  return std::make_unique<BcfText>(input);
}

}  // namespace h1fmt::io
