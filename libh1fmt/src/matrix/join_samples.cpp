#include "matrix/join_samples.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <optional>

#include "h1fmt/limits.hpp"
#include "matrix/vcf_fields.hpp"

namespace h1fmt {
namespace {

using Pieces = std::vector<std::string_view>;

/// Adds the pieces whose key, the part before any `=`, is new.
void unite(Pieces& all, std::string_view text, char separator) {
  const auto key = [](std::string_view piece) { return piece.substr(0, piece.find('=')); };
  for (const std::string_view piece : split(text, separator)) {
    if (piece != "." && !piece.empty() && std::ranges::count(all, key(piece), key) == 0) {
      all.push_back(piece);
    }
  }
}

std::string join_or_dot(const Pieces& pieces, char separator) {
  return pieces.empty() ? "." : join(pieces, separator);
}

template <class Number>
std::optional<Number> to_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

Genotypes join_calls(std::span<const Record> parts, std::span<const size_t> sample_counts) {
  Genotypes joined{.phased = parts[0].genotypes.phased,
                   .missing_phased = parts[0].genotypes.missing_phased};
  for (const Record& part : parts) joined.ploidy = std::max(joined.ploidy, part.genotypes.ploidy);
  const uint32_t ploidy = joined.ploidy;
  const uint32_t width =
      within_limit(ploidy * std::reduce(sample_counts.begin(), sample_counts.end()),
                   Limits().haplotypes, "haplotypes");
  std::vector<std::vector<uint32_t>> alleles(parts[0].types.size());
  std::vector<uint32_t> missing, absent, other_phase, leading_mark;
  uint32_t start = 0;
  for (size_t i = 0; i < parts.size() && ploidy > 0; start += sample_counts[i++] * ploidy) {
    const Genotypes& calls = parts[i].genotypes;
    const auto append = [&](const Row& row, std::vector<uint32_t>& list) {
      row.for_each([&](uint32_t column) {
        list.push_back(start + column / calls.ploidy * ploidy + column % calls.ploidy);
      });
    };
    for (size_t allele = 0; allele < alleles.size(); ++allele) {
      append(calls.alleles[allele], alleles[allele]);
    }
    append(calls.missing, missing);
    append(calls.absent, absent);
    append(calls.leading_mark, leading_mark);
    if (calls.phased == joined.phased && calls.missing_phased == joined.missing_phased) {
      append(calls.other_phase, other_phase);
    } else {
      for (uint32_t column = 0; column < calls.missing.width(); ++column) {
        const bool usual = calls.missing.contains(column) ? joined.missing_phased : joined.phased;
        const bool is_marked = column % calls.ploidy != 0 ? !calls.absent.contains(column)
                                                          : calls.leading_mark.contains(column);
        if (is_marked && calls.is_phased(column) != usual) {
          other_phase.push_back(start + column / calls.ploidy * ploidy + column % calls.ploidy);
        }
      }
    }
    // A cohort without GT here gets `.`; one with shorter calls gets absent slots.
    for (uint32_t column = 0; calls.ploidy < ploidy && column < sample_counts[i] * ploidy;
         ++column) {
      if (column % ploidy < calls.ploidy) continue;
      (column % ploidy == 0 ? missing : absent).push_back(start + column);
    }
  }
  std::ranges::sort(absent);
  for (auto& list : alleles) joined.alleles.emplace_back(width, std::move(list));
  joined.missing = {width, std::move(missing)};
  joined.absent = {width, std::move(absent)};
  joined.other_phase = {width, std::move(other_phase)};
  joined.leading_mark = {width, std::move(leading_mark)};
  return joined;
}

/// One cohort's sample columns, each behind a tab, with their fields in the order of `keys`.
void append_samples(std::string& out, const RecordText& text, size_t samples, const Pieces& keys) {
  const Pieces own_keys = split(text.format, ':');
  const Pieces cells = text.samples.empty() ? Pieces(samples) : split(text.samples, '\t');
  for (const std::string_view cell : cells) {
    out.push_back('\t');
    if (own_keys == keys) {
      out.append(cell);
      continue;
    }
    const Pieces fields = split(cell, ':');
    for (size_t i = 0; i < keys.size(); ++i) {
      const size_t own = std::ranges::find(own_keys, keys[i]) - own_keys.begin();
      const bool is_there = own < std::min(fields.size(), own_keys.size());
      out.append(i > 0 ? ":" : "").append(is_there ? fields[own] : keys[i] == "GT" ? "" : ".");
    }
  }
}

}  // namespace

Record join_record(std::vector<Record> parts, std::span<const size_t> sample_counts) {
  const Record& first = parts[0];
  Record joined{.contig = first.contig,
                .position = first.position,
                .ref = first.ref,
                .alt = first.alt,
                .genotypes = join_calls(parts, sample_counts),
                .span = first.span,
                .types = first.types};
  RecordText& text = joined.text;
  text.line_end = first.text.line_end;
  Pieces ids, filters, info, keys;
  if (joined.genotypes.ploidy > 0) keys.emplace_back("GT");
  std::optional<uint64_t> depth;
  for (const Record& part : parts) {
    unite(ids, part.id, ';');
    unite(filters, part.text.filter, ';');
    unite(info, part.text.info, ';');
    unite(keys, part.text.format, ':');
    if (to_number<double>(part.text.qual) > to_number<double>(text.qual))
      text.qual = part.text.qual;
    if (const auto own = to_number<uint64_t>(info_value(part.text.info, "DP"))) {
      depth = depth.value_or(0) + *own;
    }
  }
  if (filters.size() > 1) std::erase(filters, "PASS");
  if (keys.empty()) keys.emplace_back(".");
  joined.id = join_or_dot(ids, ';');
  text.filter = join_or_dot(filters, ';');
  text.info = join_or_dot(info, ';');
  text.format = join(keys, ':');
  if (depth) set_info(text.info, "DP", std::to_string(*depth));
  update_counts(joined, false);

  const auto has_text = [](const Record& part) { return !part.text.samples.empty(); };
  if (text.format != "GT" || std::ranges::any_of(parts, has_text)) {
    for (size_t i = 0; i < parts.size(); ++i) {
      append_samples(text.samples, parts[i].text, sample_counts[i], keys);
    }
    text.samples.erase(0, 1);
    if (text.samples.find_first_not_of('\t') == std::string::npos) text.samples.clear();
  }
  return joined;
}

}  // namespace h1fmt
