// GFA text that parses comes back byte for byte, and its bubbles and subgraphs can be stored.
#include <algorithm>

#include "gfa/reference.hpp"
#include "gfa/writer.hpp"
#include "graph/graph_files.hpp"
#include "harness.hpp"

using namespace fuzz;

namespace {

void check_bubbles(const gfa::Document& document, Choices& choices) {
  MatrixHeader header;
  std::vector<Record> records;
  if (accepts([&] {
        gfa::Anchored anchored = gfa::anchor(document, "", true);
        anchored.nested = choices.below(2) == 0;
        BubbleFinder finder(document.graph, anchored.paths, anchored);
        header = finder.header();
        finder.run([&](Record record) { records.push_back(std::move(record)); });
      })) {
    store_matrix(header, records, choices);
  }
}

void check_subgraph(const gfa::Document& document, Choices& choices) {
  gfa::Document part;
  if (accepts([&] {
        const gfa::Anchored anchored = gfa::anchor(document, "", false);
        const std::vector<std::string> names = gfa::region_names(anchored);
        const uint64_t first = 1 + choices.below(16);
        part =
            gfa::subgraph(document, anchored,
                          {{names[choices.below(names.size())], first, first + choices.below(16)}});
      })) {
    store_graph(part.graph, part.text, part.paths, choices.graph_options());
  }
}

void check_chunks(const gfa::Document& document, std::string_view text, Choices& choices) {
  io::LoadedGraph graph{document};
  io::Workers workers;
  StringSink file, dealt, joined;
  io::write_h2p(file, graph, choices.graph_options(), 1 << choices.below(6), workers);
  GraphReader reader{Container(open_memory(file.bytes))};
  reader.validate();
  gfa::write_gfa(dealt, reader);
  gfa::write_gfa(joined, reader.graph_with_sequences(), reader.text(), reader.path_source());
  require(dealt.bytes == text && joined.bytes == text, "the text comes back from chunks");
  check_path_queries(reader, choices);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text = as_text(data, size);
  Choices choices(text);
  // In pieces, so that lines and line ends straddle the reads.
  const auto read = [rest = text, piece = size_t{1} << choices.below(12)](char* buffer,
                                                                          size_t room) mutable {
    const size_t count = rest.copy(buffer, std::min(room, piece));
    rest.remove_prefix(count);
    return count;
  };
  gfa::Document document;
  if (!accepts([&] { document = gfa::parse(read, "input"); })) return 0;

  GraphReader reader =
      store_graph(document.graph, document.text, document.paths, choices.graph_options());
  StringSink back;
  gfa::write_gfa(back, reader);
  require(back.bytes == text, "the text comes back");
  check_bubbles(document, choices);
  const uint32_t check = choices.below(4);
  if (check == 0) check_path_queries(reader, choices);
  if (check == 1) check_subgraph(document, choices);
  if (check == 3) check_chunks(document, text, choices);
  if (check == 2) {
    drop_sequences(document.graph, document.text);
    store_graph(document.graph, document.text, document.paths, choices.graph_options());
  }
  return 0;
}
