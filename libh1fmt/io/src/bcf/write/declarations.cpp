#include "bcf/write/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "bcf/number_text.hpp"

namespace h1fmt::io::bcf {
namespace {

/// What the records show of the keys of one kind.
class KeySurvey {
 public:
  KeySurvey(KeyKind kind, VcfHeader& header) : kind_(kind), header_(header) {}

  TypeFit& add(std::string_view key, bool has_value) {
    auto found = keys_.find(key);
    if (found == keys_.end()) {
      const Declaration declaration = header_.key(kind_, key).value_or(usual());
      found = keys_.emplace(key, Seen{declaration, {declaration.type}}).first;
      order_.push_back(found);
    }
    found->second.has_value |= has_value;
    return found->second.fit;
  }

  bool is_undeclared(std::string_view key) const {
    const auto found = keys_.find(key);
    return found != keys_.end() && !found->second.declaration.is_declared;
  }

  bool has_undeclared_numbers() const {
    return std::ranges::any_of(keys_, [](const auto& key) {
      const Declaration& declaration = key.second.declaration;
      return !declaration.is_declared && declaration.type != ValueType::kString;
    });
  }

  /// Returns how many lines were added.
  size_t declare(std::vector<std::string>& notes) const {
    size_t added = 0;
    for (const auto& entry : order_) {
      const auto& [old, fit, has_value] = entry->second;
      Declaration wanted{old.number, fit.type};
      if (kind_ == KeyKind::kFormat && fit.type == ValueType::kFlag) wanted = usual();
      if (old.is_declared && wanted.type == old.type) continue;
      if (old.is_declared) {
        notes.push_back(fmt::format("widened {}/{} from {} to {} in the BCF header{}",
                                    kind_name(kind_), entry->first, type_name(old.type),
                                    type_name(wanted.type),
                                    fit.misfit.empty() ? "" : ", for " + quoted(fit.misfit)));
      } else if (!has_value) {
        wanted = {"0", ValueType::kFlag};
      } else if (wanted.type != old.type) {
        // The file has its own use for a reserved key.
        wanted.number = wanted.type == ValueType::kString ? usual().number : ".";
      }
      added += !old.is_declared;
      header_.declare(kind_, entry->first, wanted);
    }
    return added;
  }

 private:
  struct Seen {
    Declaration declaration;
    TypeFit fit;
    bool has_value = false;
  };
  using Keys = std::map<std::string, Seen, std::less<>>;

  Declaration usual() const { return {kind_ == KeyKind::kInfo ? "." : "1"}; }

  KeyKind kind_;
  VcfHeader& header_;
  Keys keys_;
  std::vector<Keys::const_iterator> order_;
};

class Survey {
 public:
  explicit Survey(const MatrixHeader& header)
      : header_(with_vcf_text(header)), has_samples_(!header.samples.empty()) {}

  void add(const UsedKeys& used) {
    for (const std::string& contig : used.contigs) add_contig(contig);
    for (const std::string& filter : used.filters) add_filter(filter);
    for (const std::string_view entry : used.info) {
      info_.add(entry.substr(0, entry.find('=')), entry.ends_with('='));
    }
    for (const std::string& key : used.format) format_.add(key, true);
  }

  /// With `reads_all` false, only as far as the keys that nothing declares need it.
  void read(const RecordSource& source, Workers& workers, bool reads_all) {
    const bool reads_samples = reads_all || format_.has_undeclared_numbers();
    if (!reads_samples && !info_.has_undeclared_numbers()) return;
    play_for(reads_samples ? Use::kText : Use::kSites, source, workers, [&](const Batch& batch) {
      for (const Record& record : batch.records) {
        add_site(record, reads_all);
        if (reads_samples) add_samples(record.text);
      }
    });
  }

  VcfHeader finish(std::vector<std::string>& notes) {
    added_ += info_.declare(notes);
    added_ += format_.declare(notes);
    if (added_ > 0) {
      notes.push_back(fmt::format("added {} missing declarations to the BCF header", added_));
    }
    return std::move(header_);
  }

 private:
  void add_site(const Record& record, bool reads_all) {
    if (reads_all) {
      add_contig(record.contig);
      for (const std::string_view filter : split(record.text.filter, ';')) add_filter(filter);
    }
    for (const std::string_view entry : split(record.text.info, ';')) {
      const std::string_view key = entry.substr(0, entry.find('='));
      if (key.empty() || key == "." || !(reads_all || info_.is_undeclared(key))) continue;
      info_.add(key, key != entry).admit(entry.substr(std::min(key.size() + 1, entry.size())));
    }
  }

  void add_samples(const RecordText& text) {
    if (!has_samples_ || text.format.empty() || text.format == ".") return;
    std::vector<TypeFit*> fits;
    for (const auto key : split(text.format, ':')) fits.push_back(&format_.add(key, true));
    for (const std::string_view cell : split(text.samples, '\t')) {
      const std::vector<std::string_view> fields = split(cell, ':');
      for (size_t i = 0; i < std::min(fits.size(), fields.size()); ++i) fits[i]->admit(fields[i]);
    }
  }

  void add_contig(const std::string& contig) {
    if (!header_.find("contig", contig)) added_ += header_.add("##contig=<ID=" + contig + ">");
  }

  void add_filter(std::string_view filter) {
    if (filter.empty() || filter == "." || filter == "PASS" || header_.find("FILTER", filter))
      return;
    added_ += header_.add(
        fmt::format("##FILTER=<ID={},Description=\"Not declared in the source\">", filter));
  }

  VcfHeader header_;
  bool has_samples_;
  KeySurvey info_{KeyKind::kInfo, header_}, format_{KeyKind::kFormat, header_};
  size_t added_ = 0;
};

/// The declaration in the one layout that htslib is sure to read.
std::string plain_line(const HeaderLine& line) {
  std::string text = fmt::format("##{}=<ID={}", line.kind(), line.id());
  for (const char* name : {"Number", "Type", "length"}) {
    const std::string_view value = line.attribute(name);
    if (!value.empty()) text += fmt::format(",{}={}", name, value);
  }
  std::string description(line.attribute("Description"));
  std::erase_if(description, [](char c) { return c == '"' || c == '\\'; });
  return text + (line.kind() == "contig" ? ">" : ",Description=\"" + description + "\">");
}

/// Whether htslib has left out a declaration, or has read another type in it.
bool is_misread(const HeaderLine& line, const VcfHeader& model, const Header& header) {
  if (line.id().empty()) return false;
  if (line.kind() == "contig") return header.find_contig(line.id()) < 0;
  const Key* const key = header.find_key(line.id());
  if (line.kind() == "FILTER") return !key || !key->is_filter;
  const KeyKind kind = line.kind() == "INFO" ? KeyKind::kInfo : KeyKind::kFormat;
  return line.kind() == kind_name(kind) &&
         (!key || (kind == KeyKind::kInfo ? key->info : key->format) !=
                      model.key(kind, line.id()).value_or(Declaration()).type);
}

}  // namespace

Header complete_header(const RecordSource& source, Workers& workers, bool reads_all,
                       std::vector<std::string>& notes) {
  Survey survey(source.header);
  if (source.keys) survey.add(source.keys());
  survey.read(source, workers, reads_all);
  const VcfHeader model = survey.finish(notes);
  Header header(model, source.header.samples);
  std::string mended;
  bool has_changed = false;
  for (const HeaderLine& line : model.lines()) {
    const bool changes = is_misread(line, model, header);
    mended += (changes ? plain_line(line) : line.text) + "\n";
    has_changed |= changes;
  }
  return has_changed ? Header(VcfHeader(mended), source.header.samples) : std::move(header);
}

}  // namespace h1fmt::io::bcf
