#include "pangenome/bubbles/bubble_text.hpp"

#include <algorithm>
#include <array>

#include "h1fmt/dual.hpp"
#include "pangenome/bubbles/haplotype_table.hpp"
#include "variants/info.hpp"

namespace h1fmt {
namespace {

/// What VCF has for each letter: of an IUPAC code the first base in the alphabet (VCF 4.3, REF).
constexpr std::string_view kLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
constexpr std::string_view kVcfBases = "ACCANNGANNGNANNNNACTTAANCN";

/// Up to so many alleles are searched one by one.
constexpr size_t kFewAlleles = 8;

[[noreturn]] void refuse_overlap(const std::string& contig) {
  invalid("two reference paths cover the same bases of '" + contig + "', and differ");
}

std::string contig_lines(std::span<const WindowBubbles::Reference> references) {
  std::string text;
  for (size_t i = 0; i < references.size(); ++i) {
    const WindowBubbles::Reference& path = references[i];
    if (i > 0 && references[i - 1].contig == path.contig) {
      if (path.start < references[i - 1].end) refuse_overlap(path.contig);
      continue;
    }
    const bool is_whole =
        path.start == 0 && (i + 1 == references.size() || references[i + 1].contig != path.contig);
    text += "##contig=<ID=" + path.contig;
    if (is_whole) text += ",length=" + std::to_string(path.end);
    text += ">\n";
  }
  return text;
}

}  // namespace

MatrixHeader bubble_header(std::span<const WindowBubbles::Reference> references,
                           std::vector<std::string> samples, bool nests) {
  MatrixHeader header{std::move(samples)};
  header.text =
      "##fileformat=VCFv4.2\n"
      "##FILTER=<ID=PASS,Description=\"All filters passed\">\n"
      "##INFO=<ID=AC,Number=A,Type=Integer,Description=\"Haplotypes with each ALT allele\">\n"
      "##INFO=<ID=AN,Number=1,Type=Integer,Description=\"Haplotypes with a call\">\n"
      "##INFO=<ID=AT,Number=R,Type=String,Description=\"A walk that spells each allele\">\n"
      "##INFO=<ID=LV,Number=1,Type=Integer,Description=\"";
  header.text += nests ? "The number of records around this one\">\n"
                         "##INFO=<ID=PS,Number=1,Type=String,Description=\"The ID of the nearest "
                         "record around this one\">\n"
                       : "1 inside a bubble, for paths that end in it\">\n";
  header.text += "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n";
  header.text += contig_lines(references) + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
  if (!header.samples.empty()) header.text += "\tFORMAT";
  return header;
}

BubbleText::BubbleText(const Graph& graph, const ReferencePaths& reference, bool escaped_names)
    : graph_(graph), reference_(reference), escaped_names_(escaped_names) {
  check_reference();
}

void BubbleText::check_reference() const {
  const auto& paths = reference_.paths();
  for (size_t i = 1; i < paths.size(); ++i) {
    if (paths[i].name.contig == paths[i - 1].name.contig &&
        paths[i].name.start < reference_.offset(paths[i - 1].gap_after)) {
      refuse_overlap(paths[i].name.contig);
    }
  }
  for (uint32_t place = 0; place < reference_.places(); ++place) {
    if (reference_.step(place) != ReferencePaths::kGap) check_sequence(reference_.step(place));
  }
}

void BubbleText::check_sequence(Step step) const {
  const uint32_t node = node_of(step);
  if (graph_.sequence(node).size() == graph_.lengths[node]) return;
  invalid("segment '" + std::string(graph_.names[node]) +
          "' has no sequence, and alleles cannot be spelled without it");
}

std::string BubbleText::spell(std::span<const Step> steps, bool& is_ambiguous) const {
  std::string bases;
  for (const Step step : steps) {
    check_sequence(step);
    size_t at = bases.size();
    append_bases(bases, graph_, step);
    for (; at < bases.size(); ++at) {
      // Setting bit 5 makes a letter small.
      const size_t letter = static_cast<uint8_t>((bases[at] | 0x20) - 'a');
      // In VCF, commas, dots, stars and brackets would say something else.
      if (letter >= kLetters.size()) {
        invalid("segment '" + std::string(graph_.names[node_of(step)]) +
                "' has other characters than letters, which no allele can hold");
      }
      bases[at] = kVcfBases[letter];
      is_ambiguous |= kVcfBases[letter] != kLetters[letter];
    }
  }
  return bases;
}

uint32_t BubbleText::allele_of(Bubble& bubble, std::span<const Step> walk) const {
  std::string bases = spell(walk.subspan(1, walk.size() - 2), bubble.is_ambiguous);
  auto& known = bubble.sequences;
  const auto few = std::span(known).first(std::min(known.size(), kFewAlleles));
  auto allele = static_cast<uint32_t>(std::ranges::find(few, bases) - few.begin());
  if (allele == kFewAlleles) allele = bubble.numbers.try_emplace(bases, known.size()).first->second;
  if (allele == known.size()) {
    known.push_back(std::move(bases));
    bubble.walks.emplace_back(walk.begin(), walk.end());
  }
  return allele;
}

void BubbleText::append_walk(std::string& text, std::span<const Step> steps) const {
  const size_t before = text.size();
  for (const Step step : steps) {
    if (step == ReferencePaths::kGap) continue;
    text += is_reverse(step) ? '<' : '>';
    text += escape_name(graph_.names[node_of(step)], ",;=");
  }
  if (text.size() == before) text += '.';
}

uint64_t BubbleText::pad(Bubble& bubble) const {
  if (std::ranges::none_of(bubble.sequences, &std::string::empty)) return 0;
  const auto nearest_base = [&](uint32_t place, int direction) -> std::string {
    for (; reference_.step(place) != ReferencePaths::kGap; place += direction) {
      bool is_ambiguous = false;
      const std::string bases = spell(std::array{reference_.step(place)}, is_ambiguous);
      if (!bases.empty()) return {direction < 0 ? bases.back() : bases.front()};
    }
    return "";
  };
  const std::string before = nearest_base(bubble.flanks.from, -1);
  const std::string after = before.empty() ? nearest_base(bubble.flanks.to, 1) : "";
  if (before.empty() && after.empty()) invalid("a bubble has no base to pad its alleles with");
  for (std::string& sequence : bubble.sequences) sequence.insert(0, before).append(after);
  return before.size();
}

Record BubbleText::record_of(Bubble& bubble, Genotypes genotypes, size_t samples) const {
  const ReferencePaths::Path& path = reference_.path_at(bubble.flanks.from);
  Record record{plain_name(path.name.contig, escaped_names_),
                reference_.offset(bubble.flanks.from + 1) + 1 - pad(bubble),
                "",
                std::move(bubble.sequences[0]),
                "",
                std::move(genotypes)};
  append_walk(record.id, std::array{bubble.walks[0].front(), bubble.walks[0].back()});
  for (size_t allele = 1; allele < bubble.sequences.size(); ++allele) {
    record.alt.append(allele > 1 ? "," : "").append(bubble.sequences[allele]);
  }
  std::string& info = record.text.info;
  info.clear();
  if (samples > 0) {
    set_counts(info, count_alleles(record.genotypes), true);
    info += ";";
  } else {
    record.text.format.clear();
  }
  for (const auto& walk : bubble.walks) {
    info += &walk == bubble.walks.data() ? "AT=" : ",";
    append_walk(info, walk);
  }
  return record;
}

}  // namespace h1fmt
