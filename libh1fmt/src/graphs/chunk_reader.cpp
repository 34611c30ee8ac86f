#include "graphs/chunk_reader.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "container/graph_sections.hpp"
#include "container/survives.hpp"

namespace h1fmt {

ChunkReader::State::State(Container opened) : file(std::move(opened)) {
  for (const SectionEntry& entry : file.sections()) {
    if (is_chunk_section(entry)) {
      if (entry.type == kChunkSection) chunks.push_back(&entry);
      if (entry.type == kChunkIndexSection) pages.push_back(&entry);
    } else if (entry.known() && std::ranges::count(kGraphSections, entry.type) > 0) {
      file.blame(entry, [] { corrupt("section-order", "a graph is both whole and in chunks"); });
    }
  }
  file.require(kHeadTextSection);
  if (const SectionEntry* entry = file.find(kChunkPathsSection)) {
    stores_paths = true;
    paths = file.decode(*entry, [&](std::string_view payload) {
      return parse_chunk_paths(payload, file.limits());
    });
  }
  file.decode(file.require(kChunkMapSection), [&](std::string_view payload) {
    map = parse_chunk_map(payload, paths.size(), file.limits());
    const uint64_t stages = map.first_stage.back();
    if (chunks.size() != map.names.size() ||
        pages.size() != stages / map.page_stages + (stages % map.page_stages > 0)) {
      corrupt("chunk-order", "the file does not hold the chunks and pages that its map names");
    }
  });
}

std::vector<Stage> ChunkReader::State::page(uint64_t number) const {
  const uint64_t left = map.first_stage.back() - number * map.page_stages;
  return file.decode(*pages[number], [&](std::string_view payload) {
    return parse_index_page(payload, number, std::min(left, map.page_stages), chunks.size());
  });
}

bool ChunkReader::is_in(const Container& file) {
  return file.header().kind == FileKind::kPaths &&
         std::ranges::any_of(file.sections(), is_chunk_section);
}

ChunkReader::ChunkReader(Container file) : state_(std::make_shared<State>(std::move(file))) {}

const Container& ChunkReader::container() const { return state_->file; }
uint32_t ChunkReader::chunk_count() const { return state_->chunks.size(); }
uint64_t ChunkReader::node_count() const { return state_->map.nodes; }
uint64_t ChunkReader::edge_count() const { return state_->map.edges; }
uint64_t ChunkReader::bases() const { return state_->map.bases; }
bool ChunkReader::stores_paths() const { return state_->stores_paths; }
const std::vector<PathInfo>& ChunkReader::paths() const { return state_->paths; }
const std::vector<Edge>& ChunkReader::unlinked_borders() const { return state_->map.unlinked; }

HeadText ChunkReader::head() const {
  const Container& file = container();
  return file.decode(file.require(kHeadTextSection), [&](std::string_view payload) {
    return parse_head(payload, paths(), file.limits());
  });
}

GraphChunk ChunkReader::chunk(uint32_t number, const ChunkParts& parts) const {
  if (number >= chunk_count()) misuse("the graph has no chunk " + std::to_string(number));
  return container().decode(*state_->chunks[number], [&](std::string_view payload) {
    const ChunkFrame frame(payload);
    if (frame.number != number || frame.chunks != chunk_count()) {
      corrupt("chunk-order", "a chunk is out of its place");
    }
    GraphChunk parsed = parse_chunk(frame, parts, &paths(), container().limits());
    if (std::max(parsed.numbers[parsed.own_nodes - 1], parsed.numbers.back()) >= node_count()) {
      corrupt("chunk-nodes", "a chunk has a node that the graph lacks");
    }
    return parsed;
  });
}

std::vector<Stage> ChunkReader::route(uint32_t path) const {
  if (path >= paths().size()) misuse("the graph has no path " + std::to_string(path));
  const ChunkMap& map = state_->map;
  std::vector<Stage> stages;
  for (uint64_t next = map.first_stage[path], end = map.first_stage[path + 1]; next < end;) {
    const std::vector<Stage> page = state_->page(next / map.page_stages);
    for (size_t row = next % map.page_stages; row < page.size() && next < end; ++row, ++next) {
      stages.push_back(page[row]);
    }
  }
  return stages;
}

void ChunkReader::for_each_stage(const std::function<void(uint32_t, Stage)>& visit) const {
  uint32_t path = 0;
  for (uint64_t page = 0, row = 0; page < state_->pages.size(); ++page) {
    for (const Stage stage : state_->page(page)) {
      while (state_->map.first_stage[path + 1] == row) ++path;
      visit(path, stage);
      ++row;
    }
  }
}

std::optional<MarkovOptions> ChunkReader::markov_options() const {
  if (state_->pages.empty()) return std::nullopt;
  return container().decode(
      *state_->chunks[state_->page(0)[0].chunk], [&](std::string_view payload) {
        return parse_markov_options(ChunkFrame(payload), container().limits());
      });
}

std::vector<uint32_t> ChunkReader::chunks_naming(std::string_view name) const {
  std::vector<uint32_t> found;
  for (uint32_t number = 0; number < chunk_count(); ++number) {
    const auto& [least, greatest] = state_->map.names[number];
    if (!name_is_less(name, least) && !name_is_less(greatest, name)) found.push_back(number);
  }
  return found;
}

uint64_t chunked_path_bytes(const Container& file) {
  uint64_t bytes = 0;
  for (const SectionEntry& entry : file.sections()) {
    if (!entry.known()) continue;
    if (entry.type == kChunkPathsSection || entry.type == kChunkIndexSection) {
      bytes += entry.size_on_disk();
    } else if (entry.type == kChunkSection) {
      bytes += file.decode(entry, [](std::string_view payload) {
        const ChunkFrame frame(payload);
        return frame.piece_table.stored_size() +
               frame.codebooks.value_or(InnerSection()).stored_size() + frame.steps.size();
      });
    }
  }
  return bytes;
}

bool has_chunks(const Salvage& salvage) {
  return std::ranges::any_of(salvage.sections, is_chunk_section);
}

ChunkSalvage salvage_chunks(const Salvage& salvage, const std::function<void(GraphChunk)>& take,
                            const Limits& limits) {
  const auto try_each = [&](std::string_view type, const auto& use) {
    for (const SectionEntry& entry : salvage.sections) {
      if (entry.type == type) survives([&] { use(salvage.read(entry).unpack(limits)); });
    }
  };
  ChunkSalvage saved;
  try_each(kChunkPathsSection,
           [&](const std::string& payload) { saved.paths = parse_chunk_paths(payload, limits); });
  try_each(kHeadTextSection, [&](const std::string& payload) {
    saved.head = parse_head(payload, saved.paths.value_or(std::vector<PathInfo>()), limits);
  });
  std::set<uint64_t> seen;
  try_each(kChunkSection, [&](const std::string& payload) {
    const ChunkFrame frame(payload);
    if (seen.contains(frame.number) || (!seen.empty() && frame.chunks != saved.chunks)) return;
    GraphChunk chunk = parse_chunk(frame, {}, saved.paths ? &*saved.paths : nullptr, limits);
    if (!saved.markov) saved.markov = parse_markov_options(frame, limits);
    seen.insert(frame.number);
    saved.chunks = static_cast<uint32_t>(frame.chunks);
    take(std::move(chunk));
  });
  return saved;
}

}  // namespace h1fmt
