#include "bcf/bcf_header.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <cstdlib>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

class HeaderMaker {
 public:
  explicit HeaderMaker(const MatrixHeader& source) : header_(bcf_hdr_init("r")) {
    const MatrixHeader complete = with_vcf_text(source);
    std::string text =
        complete.text.find("##fileformat=") == std::string::npos ? "##fileformat=VCFv4.2\n" : "";
    for (std::string_view line : split(complete.text, '\n')) {
      if (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
      if (line.ends_with('\r')) line.remove_suffix(1);
      if (line.starts_with("##")) text.append(line).push_back('\n');
    }
    text += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
    if (!source.samples.empty()) text += "\tFORMAT";
    text = MatrixHeader{source.samples, text}.full_text();
    if (!header_ || bcf_hdr_parse(header_.get(), text.data()) != 0) {
      invalid("cannot write BCF: htslib does not accept the header; write VCF instead");
    }
    has_samples_ = !source.samples.empty();
  }

  void admit(const Record& record) {
    record_ = &record;
    if (record.position + record.span - 1 > INT32_MAX)
      refuse_for_bcf(record, "BCF's positions end at 2^31 - 1");
    if (!record.genotypes.leading_mark.empty()) {
      refuse_for_bcf(record, "BCF 2.2 has no place for a leading phase mark");
    }
    if (bcf_hdr_name2id(header_.get(), record.contig.c_str()) < 0) {
      declare("##contig=<ID=" + record.contig + ">");
    }
    check_values("QUAL", BCF_HT_REAL, record.text.qual);
    for (const std::string_view filter : split(record.text.filter, ';')) {
      type_of(BCF_HL_FLT, filter, "");
    }
    for (const std::string_view entry : split(record.text.info, ';')) {
      const std::string_view key = entry.substr(0, entry.find('='));
      const bool is_flag = key == entry;
      const int type =
          type_of(BCF_HL_INFO, key, is_flag ? "Number=0,Type=Flag," : "Number=.,Type=String,");
      if (!is_flag) check_values(key, type, entry.substr(key.size() + 1));
    }
    if (has_samples_) admit_samples(record.text);
  }

  HtsPointer<bcf_hdr_t> finish() {
    if (declared_ > 0)
      note(fmt::format("added {} missing declarations to the BCF header", declared_));
    return std::move(header_);
  }

 private:
  void admit_samples(const RecordText& text) {
    const auto keys = split(text.format, ':');
    std::vector<int> types;
    for (const std::string_view key : keys)
      types.push_back(type_of(BCF_HL_FMT, key, "Number=1,Type=String,"));
    for (const std::string_view cell : split(text.samples, '\t')) {
      const auto fields = split(cell, ':');
      if (fields.size() > keys.size())
        refuse_for_bcf(*record_, "a sample has more fields than FORMAT has keys");
      for (size_t i = 0; i < fields.size(); ++i) check_values(keys[i], types[i], fields[i]);
    }
  }

  void declare(const std::string& line) {
    if (bcf_hdr_append(header_.get(), line.c_str()) != 0 || bcf_hdr_sync(header_.get()) != 0) {
      refuse_for_bcf(*record_, "htslib does not accept the declaration " + quoted(line));
    }
    ++declared_;
  }

  int type_of(int kind, std::string_view name, const char* default_type) {
    if (name.empty() || name == ".") return BCF_HT_STR;
    const std::string key(name);
    const int id = bcf_hdr_id2int(header_.get(), BCF_DT_ID, key.c_str());
    if (bcf_hdr_idinfo_exists(header_, kind, id)) return bcf_hdr_id2type(header_, kind, id);
    declare(fmt::format("##{}=<ID={},{}Description=\"Not declared in the source\">",
                        kind == BCF_HL_FLT    ? "FILTER"
                        : kind == BCF_HL_INFO ? "INFO"
                                              : "FORMAT",
                        key, default_type));
    return BCF_HT_STR;
  }

  void check_values(std::string_view key, int type, std::string_view values) {
    if (type != BCF_HT_INT && type != BCF_HT_REAL) return;
    for (size_t end = 0; end != values.npos; values.remove_prefix(end + 1)) {
      end = values.find(',');
      const std::string_view value = values.substr(0, end);
      if (value.empty() || value == "." ||
          (type == BCF_HT_INT ? is_integer(value) : is_float(value)))
        continue;
      refuse_for_bcf(*record_, fmt::format("the value {} of {} is not {}", quoted(value), key,
                                           type == BCF_HT_INT ? "a 32-bit integer" : "a number"));
    }
  }

  static bool is_integer(std::string_view text) {
    int32_t value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + text.starts_with('+'), end, value);
    return error == std::errc() && stop == end && value >= BCF_MIN_BT_INT32;
  }

  bool is_float(std::string_view text) {
    float value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + text.starts_with('+'), end, value);
    if (error == std::errc::result_out_of_range && !std::exchange(has_warned_, true)) {
      warn(fmt::format("{}:{}: {} is beyond BCF's 32-bit floats, and becomes 0 or infinity",
                       record_->contig, record_->position, quoted(text)));
    }
    return stop == end;
  }

  HtsPointer<bcf_hdr_t> header_;
  const Record* record_ = nullptr;
  bool has_samples_ = false, has_warned_ = false;
  size_t declared_ = 0;
};

}  // namespace

void refuse_for_bcf(const Record& record, const std::string& cause) {
  invalid(fmt::format("cannot write {}:{} as BCF: {}; write VCF instead", record.contig,
                      record.position, cause));
}

HtsPointer<bcf_hdr_t> make_bcf_header(const RecordSource& source) {
  HeaderMaker maker(source.header);
  source.play([&](const Batch& batch) {
    for (const Record& record : batch.records) maker.admit(record);
  });
  return maker.finish();
}

}  // namespace h1fmt::io
