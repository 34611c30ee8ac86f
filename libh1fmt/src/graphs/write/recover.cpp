// Rebuilds a graph from whichever of its sections are whole.
#include <algorithm>
#include <map>

#include "graphs/parts.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "paths/batch.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

class Rescue {
 public:
  Rescue(const Salvage& salvage, const Limits& limits) : salvage_(salvage), limits_(limits) {}

  GraphRecovery run(ContainerWriter& out) {
    if (!try_each(kGraphSection, [&](auto&, const std::string& payload) {
          topology_ = parse_topology(payload, limits_);
        })) {
      invalid("the graph's nodes and edges are lost, and nothing can be read without them");
    }
    rescue_sequences();
    const bool listed = try_each(kPathListSection, [&](auto&, const std::string& payload) {
      list_ = parse_path_list(payload, limits_);
    });
    if (listed) rescue_batches();
    GraphText text = rescue_text();
    // Only a text without path lines shows that a file with no path list never had one.
    const bool has_batches = std::any_of(salvage_.sections.begin(), salvage_.sections.end(),
                                         [](auto& entry) { return entry.type == kBatchSection; });
    if (!listed && salvage_.may_have_had(kPathListSection) && (has_batches || text.runs.empty())) {
      report_.other_losses.emplace_back("the list of paths, and so any paths");
    }

    GraphOptions options;
    if (salvage_.header) options.profile = salvage_.header->profile;
    if (codebooks_) options.markov = codebooks_->options();
    options.codebooks = codebooks_;
    const PathSource saved = [&](const PathVisitor& visit) { play(visit); };
    report_.saved_paths =
        write_graph(out, topology_.graph, std::move(text), listed ? saved : nullptr, options).paths;
    return report_;
  }

 private:
  /// Whether `use(entry, payload)` succeeds for any section of the type.
  template <class Use>
  bool try_each(std::string_view type, Use use) {
    bool any = false;
    for (const SectionEntry& entry : salvage_.sections) {
      if (entry.type != type) continue;
      try {
        use(entry, salvage_.read(entry).unpack(limits_));
        any = true;
      } catch (const Error& error) {
        if (error.kind() != ErrorKind::kCorrupt) throw;
      }
    }
    return any;
  }

  void rescue_sequences() {
    // Stretches of pieces without a gap, by their first base.
    std::map<uint64_t, std::string> stretches;
    try_each(kSequenceSection, [&](auto&, const std::string& payload) {
      const SequencePiece piece = parse_sequence_piece(payload, topology_.bases(), limits_);
      std::string bases;
      decode_dna(piece.coded, piece.length, bases);
      const auto last = stretches.rbegin();
      const bool follows = !stretches.empty() && last->first + last->second.size() == piece.first;
      (follows ? last->second : stretches[piece.first].erase()) += bases;
    });
    uint64_t begin = 0;
    for (const uint64_t end : topology_.sequence_ends) {
      std::string_view bases;
      if (auto found = stretches.upper_bound(begin); found != stretches.begin()) {
        const auto& [first, stretch] = *--found;
        if (end - first <= stretch.size()) {
          bases = std::string_view(stretch).substr(begin - first, end - begin);
        }
      }
      if (bases.size() != end - begin) bare_nodes_.push_back(topology_.graph.sequences.size());
      topology_.graph.sequences.add(bases);
      begin = end;
    }
    if (bare_nodes_.empty()) return;
    report_.other_losses.push_back("the sequences of " + std::to_string(bare_nodes_.size()) +
                                   " nodes");
  }

  void rescue_batches() {
    const bool markov = list_.codec == PathCodec::kMarkovHuffman;
    if (!markov || try_each(kCodebookSection, [&](auto&, const std::string& payload) {
          codebooks_ = std::make_shared<Codebooks>(Codebooks::parse(payload, topology_.edges));
        })) {
      BatchDecoder decoder(list_, topology_.edges, codebooks_.get());
      try_each(kBatchSection, [&](const SectionEntry& entry, const std::string& payload) {
        const uint64_t batch = BatchDecoder::number(payload);
        if (batch >= list_.batches()) return;
        decoder.open(batch, payload);
        for (uint32_t path = list_.bounds[batch]; path < list_.bounds[batch + 1]; ++path) {
          decoder.path(path);
        }
        batches_[batch] = entry;
      });
    }
    for (size_t batch = 0; batch < list_.batches(); ++batch) {
      for (const PathInfo& path : list_.batch(batch)) {
        kept_.push_back(batches_.contains(batch));
        if (!kept_.back()) report_.lost_paths.push_back(path.label());
      }
    }
  }

  void play(const PathVisitor& visit) const {
    BatchDecoder decoder(list_, topology_.edges, codebooks_.get());
    for (const auto& [batch, entry] : batches_) {
      decoder.open(batch, salvage_.read(entry).unpack(limits_));
      for (uint32_t path = list_.bounds[batch]; path < list_.bounds[batch + 1]; ++path) {
        visit(list_.paths[path], decoder.path(path));
      }
    }
  }

  GraphText rescue_text() {
    const auto count_visits = [&] {
      if (!report_.lost_paths.empty()) {
        report_.other_losses.emplace_back("the lost paths' share of the DP and RC tags");
      }
      std::vector<uint64_t> visits(topology_.graph.node_count());
      play([&](const PathInfo&, std::span<const Step> steps) {
        for (const Step step : steps) ++visits[node_of(step)];
      });
      return visits;
    };
    GraphText text;
    if (!try_each(kTextSection, [&](auto&, const std::string& payload) {
          text = parse_text(payload, topology_, list_.paths, count_visits, limits_);
        })) {
      if (salvage_.may_have_had(kTextSection)) {
        report_.other_losses.emplace_back("headers, tags, overlaps and the order of lines");
      }
      return text;
    }
    text.keep_paths(kept_);
    if (!bare_nodes_.empty()) add_length_tags(text, topology_.graph, bare_nodes_);
    return text;
  }

  const Salvage& salvage_;
  Limits limits_;
  GraphRecovery report_;
  Topology topology_;
  std::vector<uint32_t> bare_nodes_;
  PathList list_;
  std::shared_ptr<const Codebooks> codebooks_;
  std::map<size_t, SectionEntry> batches_;
  std::vector<bool> kept_;
};

}  // namespace

GraphRecovery recover_graph(const Salvage& salvage, ContainerWriter& out, const Limits& limits) {
  if (has_chunks(salvage)) misuse("a graph in chunks is saved by salvage_chunks, or io::recover");
  // Sections of different parts would pass for those of one graph.
  if (std::ranges::count(salvage.sections, kPartSection, &SectionEntry::type) > 0) {
    invalid("the graph is in parts, and can be saved only together with its matrix");
  }
  return Rescue(salvage, limits).run(out);
}

}  // namespace h1fmt
