// Options by name, as the command and the bindings take them.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "h1fmt/io/convert.hpp"

namespace h1fmt::io {
namespace {

/// One option's text, and its readings.
struct Value {
  std::string_view name, text;

  [[noreturn]] void refuse(const std::string& wanted) const {
    misuse("--" + std::string(name) + " takes " + wanted + ", not " + quoted(text));
  }

  template <class Number>
  Number number(Number most, const char* wanted) const {
    Number value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + text.starts_with('+'), end, value);
    if (error != std::errc() || stop != end || !(value >= Number{0} && value <= most)) {
      refuse(wanted);
    }
    return value;
  }
  uint64_t count() const { return number<uint64_t>(INT64_MAX, "a whole number"); }
  int level() const { return number(9, "a level from 0 to 9"); }

  /// The place of the text among the words.
  size_t choice(std::initializer_list<std::string_view> words) const {
    const auto found = std::ranges::find(words, text);
    if (found != words.end()) return found - words.begin();
    std::string wanted;
    for (const std::string_view word : words) wanted.append(wanted.empty() ? "" : ", ") += word;
    refuse("one of " + wanted);
  }
  bool flag() const { return text.empty() || choice({"false", "true", "0", "1"}) % 2 == 1; }

  void set_once(std::string& file) const {
    if (text.empty() || (!file.empty() && file != text)) refuse("the name of one file");
    file = text;
  }

  void add_to(std::vector<std::string>& list) const {
    for (const std::string_view item : split(text, ',')) list.emplace_back(item);
  }

  /// NUMBER, or NUMBER:WHICH.
  CountBound bound(bool is_frequency) const {
    const size_t colon = text.find(':');
    const Value head{name, text.substr(0, colon)};
    CountBound bound{is_frequency ? head.number(1.0, "a frequency from 0 to 1")
                                  : static_cast<double>(head.count())};
    if (colon == text.npos) return bound;
    const Value which{name, text.substr(colon + 1)};
    bound.of =
        static_cast<CountBound::Of>(which.choice({"nref", "alt1", "minor", "major", "nonmajor"}));
    return bound;
  }
};

void set_output_type(ConvertOptions& options, const Value& value) {
  // As in bcftools, a letter may have a level after it: z6.
  const bool has_level = value.text.size() == 2;
  options.format = format_named(has_level ? value.text.substr(0, 1) : value.text);
  if (!options.format) value.refuse("v, z, b, u, z0 to z9, b0 to b9, or an extension");
  if (has_level) options.compression_level = Value{value.name, value.text.substr(1)}.level();
}

void set_index(ConvertOptions& options, const Value& value) {
  const size_t word = value.text.empty() ? 0 : value.choice({"csi", "tbi", "true", "false"});
  options.write_index = word != 3;
  options.index_kind = word == 1 ? IndexKind::kTbi : IndexKind::kCsi;
}

void set_drops(ConvertOptions& options, const Value& value) {
  Drops& drops = options.drops;
  const std::array parts = {&drops.sequences, &drops.ids, &drops.info, &drops.format};
  for (const std::string_view word : split(value.text, ',')) {
    *parts[Value{value.name, word}.choice({"sequences", "ids", "info", "format"})] = true;
  }
}

std::string target_text(SiteFilter& filter, const Value& value) {
  const bool excludes = value.text.starts_with('^');
  if (filter.targets.is_set() && excludes != filter.excludes_targets) {
    misuse("either all targets start with ^, or none");
  }
  filter.excludes_targets = excludes;
  filter.targets.skips_unknown = true;
  return std::string(value.text.substr(excludes));
}

MarkovOptions& markov(ConvertOptions& options) {
  return options.markov ? *options.markov : options.markov.emplace();
}

using Setter = void (*)(ConvertOptions&, const Value&);

// clang-format off
const std::map<std::string_view, Setter>& setters() {
  using O = ConvertOptions&;
  using V = const Value&;
  static const std::map<std::string_view, Setter> kSetters = {
    {"output-type", set_output_type},
    {"compression-level", [](O o, V v) { o.compression_level = v.level(); }},
    {"profile", [](O o, V v) { o.profile = Profile(v.choice({"direct", "compact", "archive"})); }},
    {"threads", [](O o, V v) { o.threads = std::min<uint64_t>(v.count(), UINT32_MAX); }},
    {"verify", [](O o, V v) { o.verify = v.flag(); }},
    {"write-index", set_index},
    {"header-only", [](O o, V v) { o.header_only = v.flag(); }},
    {"no-header", [](O o, V v) { o.no_header = v.flag(); }},
    {"no-version", [](O, V v) { v.flag(); }},

    {"regions", [](O o, V v) { o.regions.regions.emplace_back(v.text); }},
    {"regions-file", [](O o, V v) { v.set_once(o.regions.file); }},
    {"samples", [](O o, V v) { o.samples.samples.emplace_back(v.text); }},
    {"samples-file", [](O o, V v) { v.set_once(o.samples.file); }},
    {"force-samples", [](O o, V v) { o.samples.ignores_unknown = v.flag(); }},
    {"drop-genotypes", [](O o, V v) { o.drops_genotypes = v.flag(); }},
    {"no-update", [](O o, V v) { o.keeps_counts = v.flag(); }},
    {"drop", set_drops},
    {"fields", [](O o, V v) { v.add_to(o.fields); }},

    {"types", [](O o, V v) { v.add_to(o.sites.types); }},
    {"exclude-types", [](O o, V v) { v.add_to(o.sites.excluded_types); }},
    {"min-alleles", [](O o, V v) { o.sites.min_alleles = v.count(); }},
    {"max-alleles", [](O o, V v) { o.sites.max_alleles = v.count(); }},
    {"min-ac", [](O o, V v) { o.sites.min_count = v.bound(false); }},
    {"max-ac", [](O o, V v) { o.sites.max_count = v.bound(false); }},
    {"min-af", [](O o, V v) { o.sites.min_frequency = v.bound(true); }},
    {"max-af", [](O o, V v) { o.sites.max_frequency = v.bound(true); }},
    {"targets", [](O o, V v) { o.sites.targets.regions.push_back(target_text(o.sites, v)); }},
    {"targets-file", [](O o, V v) {
      Value{v.name, target_text(o.sites, v)}.set_once(o.sites.targets.file);
    }},
    {"apply-filters", [](O o, V v) { v.add_to(o.sites.filters); }},

    {"reference", [](O o, V v) { v.set_once(o.graph.reference); }},
    {"graph", [](O o, V v) { o.graph.mode = GraphMode(v.choice({"exact", "sv", "coarse"})); }},
    {"tile", [](O o, V v) { o.graph.tile = v.count(); }},
    {"strict", [](O o, V v) { o.strict = v.flag(); }},
    {"p-lines", [](O o, V v) { o.p_lines = v.flag(); }},
    {"ref-path", [](O o, V v) { o.bubbles.ref_paths.emplace_back(v.text); }},
    {"merge", [](O o, V v) {
      o.multiallelics = Multiallelics(v.choice({"none", "snps", "indels", "both", "all", "id"}));
    }},
    {"missing-to-ref", [](O o, V v) { o.missing_to_ref = v.flag(); }},
    {"nested", [](O o, V v) { o.bubbles.nested = v.flag(); }},
    {"max-ref", [](O o, V v) { o.bubbles.max_ref = v.count(); }},
    {"chunk-nodes", [](O o, V v) { o.chunk_nodes = v.count(); }},
    {"alpha", [](O o, V v) {
      markov(o).alpha = std::llround(v.number(1000.0, "0 to 1000") * MarkovOptions::kAlphaOne);
    }},
    {"no-force-stop", [](O o, V v) { if (v.flag()) markov(o).force_stop = false; }},
    {"escape", [](O o, V v) { if (v.flag()) markov(o).escape = true; }},
  };
  return kSetters;
}
// clang-format on

}  // namespace

void ConvertOptions::set(std::string_view name, std::string_view value) {
  std::string key(name);
  std::ranges::replace(key, '_', '-');
  const auto found = setters().find(key);
  if (found == setters().end()) misuse("there is no option " + quoted(name));
  found->second(*this, {key, value});
}

}  // namespace h1fmt::io
