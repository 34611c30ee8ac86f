#include "bcf/bcf_header.hpp"

#include <htslib/kstring.h>
#include <htslib/vcf.h>

#include <cstdlib>
#include <memory>
#include <new>
#include <utility>

#include "bcf/typed_values.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io::bcf {
namespace {

using namespace std::string_view_literals;
using HtsHeader = std::unique_ptr<bcf_hdr_t, void (*)(bcf_hdr_t*)>;

/// Older writers left the phase of first alleles clear, which a newer one means as `/0|1`. A second
/// NUL after the text tells our reader which it is. Other readers stop at the first, and a tool
/// that writes the file again drops it, as it would not drop a header line.
constexpr std::string_view kVouchingEnd = "\n\0\0"sv;

/// htslib leaves out a line that it cannot parse.
void add_line(bcf_hdr_t* header, std::string_view line, uint64_t highest_number) {
  int length = 0;
  std::unique_ptr<bcf_hrec_t, void (*)(bcf_hrec_t*)> parsed(
      bcf_hdr_parse_line(header, std::string(line).c_str(), &length), bcf_hrec_destroy);
  if (!parsed) return;
  for (int i = 0; i < parsed->nkeys; ++i) {
    const std::string_view key = parsed->keys[i];
    const bool is_number = key.size() == 3 && (key[0] | 0x20) == 'i' && (key[1] | 0x20) == 'd' &&
                           (key[2] | 0x20) == 'x';
    if (!is_number) continue;
    within_limit(std::strtoull(parsed->vals[i], nullptr, 10), highest_number,
                 "entries in the header's dictionary");
  }
  if (bcf_hdr_add_hrec(header, parsed.get()) < 0) {
    invalid("htslib does not accept the header line " + quoted(line));
  }
  (void)parsed.release();
}

HtsHeader parse(const VcfHeader& model) {
  const auto text_of = [](const HeaderLine& line) {
    return std::string_view(line.text).substr(0, line.text.size() - line.text.ends_with('\r'));
  };
  std::vector<std::string_view> lines;
  for (const HeaderLine& line : model.lines()) {
    if (!line.kind().empty()) lines.push_back(text_of(line));
  }
  // The version has to come first, and PASS has to be number 0. Lines that come twice count once.
  const HeaderLine* const stated = model.find("fileformat");
  const std::string_view version = stated ? text_of(*stated) : "##fileformat=VCFv4.2";
  lines.insert(lines.begin(), {version, "##FILTER=<ID=PASS,Description=\"All filters passed\">"});

  HtsHeader header(bcf_hdr_init("r"), bcf_hdr_destroy);
  if (!header) throw std::bad_alloc();
  // Lines that were removed leave gaps in the numbers, and htslib takes memory for each.
  const uint64_t highest_number = lines.size() + (uint64_t{1} << 20);
  for (const std::string_view line : lines) add_line(header.get(), line, highest_number);
  if (bcf_hdr_sync(header.get()) != 0) throw std::bad_alloc();
  return header;
}

/// Up to the tab before the first sample.
std::string header_text(const bcf_hdr_t* header, bool with_numbers, bool has_samples) {
  kstring_t text{0, 0, nullptr};
  const int status = bcf_hdr_format(header, with_numbers, &text);
  const std::unique_ptr<kstring_t, void (*)(kstring_t*)> owner(&text, ks_free);
  if (status != 0) throw std::bad_alloc();
  return std::string(text.s, text.l - 1) + (has_samples ? "\tFORMAT" : "");
}

std::optional<ValueType> declared_as(const bcf_hdr_t* header, int kind, int number) {
  if (!bcf_hdr_idinfo_exists(header, kind, number)) return std::nullopt;
  const auto type = bcf_hdr_id2type(header, kind, number);
  return type == BCF_HT_FLAG   ? ValueType::kFlag
         : type == BCF_HT_INT  ? ValueType::kInteger
         : type == BCF_HT_REAL ? ValueType::kFloat
                               : ValueType::kString;
}

}  // namespace

Header::Header(const VcfHeader& model, std::vector<std::string> samples) {
  const HtsHeader parsed = parse(model);
  const bcf_hdr_t* const header = parsed.get();
  numbered_text_ = header_text(header, true, !samples.empty());
  vcf_.text = header_text(header, false, !samples.empty());
  vcf_.samples = std::move(samples);
  has_leading_phase_ = model.version() >= std::pair(4U, 4U);

  contigs_.resize(header->n[BCF_DT_CTG]);
  for (int32_t i = 0; i < header->n[BCF_DT_CTG]; ++i) {
    if (!header->id[BCF_DT_CTG][i].key) continue;
    contigs_[i] = header->id[BCF_DT_CTG][i].key;
    if (!contigs_[i].empty()) contig_numbers_.emplace(contigs_[i], i);
  }
  keys_.resize(header->n[BCF_DT_ID]);
  for (int32_t i = 0; i < header->n[BCF_DT_ID]; ++i) {
    if (!header->id[BCF_DT_ID][i].key) continue;
    keys_[i] = {header->id[BCF_DT_ID][i].key, i, bcf_hdr_idinfo_exists(header, BCF_HL_FLT, i),
                declared_as(header, BCF_HL_INFO, i), declared_as(header, BCF_HL_FMT, i)};
    if (!keys_[i].name.empty()) key_numbers_.emplace(keys_[i].name, i);
  }
}

std::string Header::bytes() const {
  const std::string text =
      MatrixHeader{vcf_.samples, numbered_text_,
                   std::string(has_leading_phase_ ? kVouchingEnd : kVouchingEnd.substr(0, 2))}
          .full_text();
  char length[4];
  store<uint32_t>(length, within_limit(text.size(), UINT32_MAX, "bytes in a BCF's header"));
  return std::string(kMagic).append(length, sizeof length) + text;
}

int32_t Header::find_contig(std::string_view name) const {
  const auto found = contig_numbers_.find(name);
  return found == contig_numbers_.end() ? -1 : found->second;
}

const Key* Header::find_key(std::string_view name) const {
  const auto found = key_numbers_.find(name);
  return found == key_numbers_.end() ? nullptr : &keys_[found->second];
}

bool vouches_for_leading_phase(std::string_view stored_text) {
  return stored_text.ends_with(kVouchingEnd);
}

}  // namespace h1fmt::io::bcf
