// Opens VCF, BCF, GFA, .h1m or .h2p, from a path, a URL or `-` for standard input.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/io/bubble_choice.hpp"
#include "h1fmt/io/selection.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

class Input;

struct MatrixRequest {
  BubbleChoice bubbles;
  /// If either is set, the caller asks about nothing else, and other records may be left out.
  RegionChoice regions;
  std::vector<std::string> alleles;
  /// For converting text; 0 is one for each core, at most 4.
  unsigned threads = 1;
};

/// A file of any format, told by its content. VCF, BCF and GFA can be read only once.
class File {
 public:
  /// The context is copied, and serves every later call.
  explicit File(const std::string& path, const Context& context = current_context());

  /// What messages call it.
  const std::string& name() const;
  const Context& context() const { return context_; }
  /// Only an .h1m or .h2p has one.
  const std::optional<Container>& container() const { return container_; }
  /// Whether it is VCF or BCF.
  bool is_variants() const;
  /// Whether it is a GFA, or an .h2p that was made from one.
  bool has_own_paths() const;

  /// VCF and BCF are first converted to a temporary file, as are the bubbles of a graph that has
  /// its own paths. The result does not depend on this object.
  MatrixReader matrix(const MatrixRequest& request = {}) const;

  /// For the library's own converters.
  Input& input() const { return *input_; }

 private:
  Context context_;
  std::shared_ptr<Input> input_;
  std::optional<Container> container_;
};

/// An .h1m or .h2p, and nothing else. A pipe is first copied to a temporary file.
Container open_container(const std::string& path, const Context& context = current_context());

}  // namespace h1fmt::io
#pragma GCC visibility pop
