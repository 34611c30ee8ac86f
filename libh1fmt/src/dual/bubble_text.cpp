#include "dual/bubble_text.hpp"

#include <algorithm>
#include <array>

#include "h1fmt/dual.hpp"

namespace h1fmt {

BubbleText::BubbleText(const Graph& graph, const ReferencePaths& reference, bool escaped_names)
    : graph_(graph), reference_(reference), escaped_names_(escaped_names) {
  check_reference();
}

MatrixHeader BubbleText::header(const std::vector<std::string>& samples) const {
  MatrixHeader header;
  header.text =
      "##fileformat=VCFv4.2\n"
      "##FILTER=<ID=PASS,Description=\"All filters passed\">\n"
      "##INFO=<ID=AC,Number=A,Type=Integer,Description=\"Haplotypes with each ALT allele\">\n"
      "##INFO=<ID=AN,Number=1,Type=Integer,Description=\"Haplotypes with a call\">\n"
      "##INFO=<ID=AT,Number=R,Type=String,Description=\"A walk that spells each allele\">\n"
      "##INFO=<ID=LV,Number=1,Type=Integer,Description=\"1 inside a bubble, for paths that end in "
      "it\">\n"
      "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n";
  const auto& paths = reference_.paths();
  for (size_t i = 0; i < paths.size(); ++i) {
    const PathName& name = paths[i].name;
    if (i > 0 && paths[i - 1].name.contig == name.contig) continue;
    const bool is_whole =
        name.start == 0 && (i + 1 == paths.size() || paths[i + 1].name.contig != name.contig);
    header.text += "##contig=<ID=" + plain(name.contig);
    if (is_whole) header.text += ",length=" + std::to_string(reference_.offset(paths[i].gap_after));
    header.text += ">\n";
  }
  header.text += "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";
  for (const std::string& sample : samples) header.samples.push_back(plain(sample));
  if (!header.samples.empty()) header.text += "\tFORMAT";
  return header;
}

std::string BubbleText::plain(const std::string& name) const {
  const std::string text = escaped_names_ ? unescape_name(name) : name;
  return text.find_first_of("\t\n") == text.npos ? text : name;
}

void BubbleText::check_reference() const {
  const auto& paths = reference_.paths();
  for (size_t i = 1; i < paths.size(); ++i) {
    if (paths[i].name.contig == paths[i - 1].name.contig &&
        paths[i].name.start < reference_.offset(paths[i - 1].gap_after)) {
      invalid("two reference paths cover the same bases of '" + paths[i].name.contig + "'");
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

std::string BubbleText::spell(std::span<const Step> steps) const {
  std::string bases;
  for (const Step step : steps) {
    check_sequence(step);
    // In VCF, commas, dots, stars and brackets would say something else.
    const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
    if (!std::ranges::all_of(graph_.sequence(node_of(step)), is_letter)) {
      invalid("segment '" + std::string(graph_.names[node_of(step)]) +
              "' has other characters than letters, which no allele can hold");
    }
    append_bases(bases, graph_, step);
  }
  for (char& base : bases) base = base >= 'a' && base <= 'z' ? base - ('a' - 'A') : base;
  return bases;
}

std::string BubbleText::walk_text(const Bubble& bubble, std::span<const Step> inside) const {
  std::string text;
  const auto add = [&](Step step) {
    if (step == ReferencePaths::kGap) return;
    text += is_reverse(step) ? '<' : '>';
    text += escape_name(graph_.names[node_of(step)], ",;=");
  };
  add(reference_.step(bubble.from));
  std::ranges::for_each(inside, add);
  add(reference_.step(bubble.to));
  return text.empty() ? "." : text;
}

uint64_t BubbleText::pad(Bubble& bubble) const {
  if (std::ranges::none_of(bubble.sequences, &std::string::empty)) return 0;
  const auto nearest_base = [&](uint32_t place, int direction) -> std::string {
    for (; reference_.step(place) != ReferencePaths::kGap; place += direction) {
      const std::string bases = spell(std::array{reference_.step(place)});
      if (!bases.empty()) return {direction < 0 ? bases.back() : bases.front()};
    }
    return "";
  };
  const std::string before = nearest_base(bubble.from, -1);
  const std::string after = before.empty() ? nearest_base(bubble.to, 1) : "";
  if (before.empty() && after.empty()) invalid("a bubble has no base to pad its alleles with");
  for (std::string& sequence : bubble.sequences) sequence.insert(0, before).append(after);
  return before.size();
}

Record BubbleText::record_of(Bubble& bubble, Genotypes genotypes, size_t samples) const {
  const ReferencePaths::Path& path = reference_.path_at(bubble.from);
  Record record{plain(path.name.contig),
                reference_.offset(bubble.from + 1) + 1 - pad(bubble),
                walk_text(bubble, {}),
                bubble.sequences[0],
                "",
                std::move(genotypes)};
  std::string counts, walks = walk_text(bubble, bubble.walks[0]);
  for (size_t allele = 1; allele < bubble.sequences.size(); ++allele) {
    const char* comma = allele > 1 ? "," : "";
    record.alt.append(comma).append(bubble.sequences[allele]);
    counts.append(comma).append(std::to_string(record.genotypes.alleles[allele - 1].count()));
    walks.append(",").append(walk_text(bubble, bubble.walks[allele]));
  }
  const uint32_t called = samples * record.genotypes.ploidy - record.genotypes.absent.count() -
                          record.genotypes.missing.count();
  record.text.info = "AT=" + walks;
  if (samples > 0) {
    record.text.info.insert(0, "AC=" + counts + ";AN=" + std::to_string(called) + ";");
  } else {
    record.text.format.clear();
  }
  return record;
}

}  // namespace h1fmt
