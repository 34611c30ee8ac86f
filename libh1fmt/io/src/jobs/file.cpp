#include "h1fmt/io/file.hpp"

#include "graph/graph_query.hpp"
#include "jobs/plan.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io {

File::File(const std::string& path, const Context& context) : context_(context) {
  const ContextScope scope(context_);
  input_ = std::make_shared<Input>(path);
  if (input_->format() == InputFormat::kContainer) container_ = input_->into_container();
}

const std::string& File::name() const { return input_->name(); }

bool File::is_variants() const {
  return input_->format() == InputFormat::kVcf || input_->format() == InputFormat::kBcf;
}

bool File::has_own_paths() const {
  return container_ ? !MatrixReader::holds_matrix(*container_)
                    : input_->format() == InputFormat::kGfa;
}

MatrixReader File::matrix(const MatrixRequest& request) const {
  const ContextScope scope(context_);
  if (!has_own_paths()) refuse_bubbles(request.bubbles);
  if (!has_own_paths() && !is_variants()) {
    return MatrixReader(container_ ? *container_ : input_->into_container());
  }
  Workers workers(request.threads);
  if (is_variants()) return spool(read_variants(*input_, workers), workers, name());
  return GraphQuery(*this, request.bubbles, workers).matrix(request.regions, request.alleles);
}

Container open_container(const std::string& path, const Context& context) {
  const ContextScope scope(context);
  return Input(path).into_container();
}

}  // namespace h1fmt::io
