// Graphs through the public interface: writing, queries, validation and recovery.
#include <algorithm>
#include <set>

#include "graph_samples.hpp"
#include "testing.hpp"

using namespace h1fmt;

namespace {

constexpr std::initializer_list<Profile> kProfiles = {Profile::kDirect, Profile::kCompact,
                                                      Profile::kArchive};

std::string written(const Graph& graph, const Paths& paths, Profile profile,
                    uint64_t batch_paths = 7) {
  StringSink sink;
  ContainerWriter out(sink, {FileKind::kPaths, profile});
  write_graph(out, graph, {}, source_of(paths), {.profile = profile, .batch_paths = batch_paths});
  out.finish();
  return sink.bytes;
}

GraphReader reader_of(const std::string& file) { return GraphReader(Container(open_memory(file))); }

Paths all_paths(GraphReader& reader) {
  Paths paths;
  reader.path_source()([&](auto&, auto steps) { paths.emplace_back(steps.begin(), steps.end()); });
  return paths;
}

std::vector<SectionEntry> sections_of(const std::string& file, const std::string& type) {
  std::vector<SectionEntry> entries = Container(open_memory(file)).sections();
  std::erase_if(entries, [&](auto& entry) { return entry.type != type; });
  return entries;
}

}  // namespace

TEST_CASE("Labels and edge ids are normalised to steps") {
  Graph graph = graph_of(3, {});
  graph.edges = {{0, 3}, {5, 2}, {2, 1}};
  const std::vector<Step> steps = {0, 3, 4};
  CHECK(steps_from_labels(graph, std::vector<std::string>{"1+", "2-", "3+"}) == steps);
  CHECK(steps_from_edges(graph, std::vector<uint32_t>{0, 1}) == steps);
  CHECK(steps_from_edges(graph, std::vector<uint32_t>{2, 1}) == steps);
  CHECK_THROWS_AS(steps_from_edges(graph, std::vector<uint32_t>{0, 0}), Error);
  CHECK_THROWS_AS(steps_from_labels(graph, std::vector<std::string>{"4+"}), Error);
  CHECK(EdgeMap(3, graph.edges).edges() == std::vector<Edge>{{0, 3}, {3, 4}});
}

TEST_CASE("Queries agree with a naive search in every profile") {
  std::mt19937 random(5);
  for (const Profile profile : kProfiles) {
    constexpr uint32_t kNodes = 20;
    const Paths paths = random_paths(random, kNodes, 50);
    Graph graph = graph_of(kNodes, paths);
    graph.edges.resize(graph.edges.size() * 3 / 4);
    GraphReader reader = reader_of(written(graph, paths, profile));
    reader.validate();
    CHECK(reader.graph().names == graph.names);
    CHECK(reader.graph_with_sequences().sequences == graph.sequences);
    CHECK(reader.find_paths("p4") == std::vector<uint32_t>{4});
    for (int i = 0; i < 50; ++i) {
      const uint32_t path = random() % paths.size();
      REQUIRE(std::ranges::equal(reader.steps(path), paths[path]));
    }
    for (Step from = 0; from < 2 * kNodes; ++from) {
      std::set<Step> next;
      for (const Edge edge : graph.edges) {
        if (edge.from == from) next.insert(edge.to);
        if (edge.to == (from ^ 1)) next.insert(edge.from ^ 1);
      }
      CHECK(std::ranges::equal(reader.edge_map().neighbours(from), next));
      const Step to = (from + 2 + random() % 3) % (2 * kNodes);
      std::set<uint32_t> on_node, on_edge;
      for (uint32_t path = 0; path < paths.size(); ++path) {
        for (size_t i = 0; i < paths[path].size(); ++i) {
          const Step step = paths[path][i], before = i == 0 ? UINT32_MAX : paths[path][i - 1];
          if (step / 2 == from / 2) on_node.insert(path);
          if ((before == from && step == to) || (before == (to ^ 1) && step == (from ^ 1))) {
            on_edge.insert(path);
          }
        }
      }
      CHECK(std::ranges::equal(reader.paths_on_node(from / 2).to_list(), on_node));
      CHECK(std::ranges::equal(reader.paths_on_edge({from, to}).to_list(), on_edge));
    }
  }
}

TEST_CASE("Graphs without nodes or paths are kept") {
  for (const Profile profile : kProfiles) {
    for (const Paths& paths : {Paths{}, Paths{{}, {}}}) {
      GraphReader reader = reader_of(written({}, paths, profile));
      reader.validate();
      CHECK(all_paths(reader) == paths);
    }
  }
}

TEST_CASE("Copies of a haplotype, either way round, cost far less than a bit a fork") {
  std::mt19937 random(6);
  Paths paths(8);
  for (auto& path : paths) {
    for (Step site = 0; site < 1000; ++site) {
      path.insert(path.end(), {6 * site, static_cast<Step>(6 * site + 2 + 2 * (random() % 2))});
    }
  }
  const Graph graph = graph_of(3000, paths);
  const auto size = [&] {
    return sections_of(written(graph, paths, Profile::kCompact, 100), "PATH").at(0).stored_size;
  };
  const uint32_t founders = size();
  for (int copy = 0; copy < 40; ++copy) {
    std::vector<Step> path = paths[random() % 8];
    if (copy % 2 == 0) {
      std::reverse(path.begin(), path.end());
      for (Step& step : path) step ^= 1;
    }
    paths.push_back(path);
  }
  CHECK(8 * (size() - founders) < 40 * 1000 / 20);
}

TEST_CASE("Validation compares the inverted index with the paths") {
  const Paths paths = {{0, 2}, {0, 4}}, swapped = {{0, 4}, {0, 2}};
  const Container file(open_memory(written(graph_of(3, paths), paths, Profile::kDirect)));
  const Container other(open_memory(written(graph_of(3, paths), swapped, Profile::kDirect)));
  const auto rule_with = [&](const std::string& replaced, const std::string& omitted) {
    StringSink sink;
    ContainerWriter out(sink, file.header());
    for (const SectionEntry& entry : file.sections()) {
      if (entry.type == omitted) continue;
      out.add(entry.type == replaced ? other.read(other.require(replaced)) : file.read(entry));
    }
    out.finish();
    return broken_rule([&] { reader_of(sink.bytes).validate(); });
  };
  CHECK(rule_with("PIDX", "") == "path-index");
  CHECK(rule_with("", "PATH") == "path-batches");
  CHECK(rule_with("", "GSEQ") == "sequence-cover");
  CHECK(rule_with("", "PIDX").empty());
  CHECK(rule_with("", "GTXT").empty());
}

TEST_CASE("Recovery saves the whole batches and names the paths of the others") {
  std::mt19937 random(7);
  for (const Profile profile : kProfiles) {
    const Paths paths = random_paths(random, 20, 21);
    const Graph graph = graph_of(20, paths);
    const std::string file = written(graph, paths, profile);
    GraphRecovery report;
    const auto recover_without = [&](const std::string& type, size_t number) {
      std::string damaged = file;
      const SectionEntry entry = sections_of(file, type).at(number);
      damaged[entry.offset + entry.size_on_disk() - 1] ^= 1;
      StringSink sink;
      ContainerWriter out(sink, {FileKind::kPaths, profile});
      report = recover_graph(salvage_sections(open_memory(damaged)), out);
      out.finish();
      GraphReader reader = reader_of(sink.bytes);
      reader.validate();
      CHECK(reader.graph().lengths == graph.lengths);
      return all_paths(reader);
    };
    Paths outer = paths;
    outer.erase(outer.begin() + 7, outer.begin() + 14);
    CHECK(recover_without("PATH", 1) == outer);
    CHECK(report.lost_paths ==
          std::vector<std::string>{"p7", "p8", "p9", "p10", "p11", "p12", "p13"});
    for (const char* type : {"GSEQ", "GTXT"}) {
      CHECK(recover_without(type, 0) == paths);
      CHECK(report.other_losses.size() == 1);
    }
    CHECK(recover_without("PLST", 0).empty());
    CHECK(!report.complete());
    CHECK_THROWS_AS(recover_without("GRPH", 0), Error);
  }
}
