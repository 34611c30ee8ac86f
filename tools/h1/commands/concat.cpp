#include "h1/command.hpp"
#include "h1fmt/io/convert.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class Concat : public Command {
 public:
  Concat() {
    name = "concat";
    summary = "Join .h1m files with the same samples end to end, without decoding them";
    example = "h1 concat -o all.h1m chr1.h1m chr2.h1m";
    options = {{"IN", "", "The files to join, in order", &paths_},
               required({"-o,--output", "FILE", "The .h1m file to write, or - for standard output",
                         &output_}),
               {"-f,--file-list", "FILE", "More files to join, one on each line", &list_}};
  }

  int run() override {
    if (!list_.empty()) {
      io::refuse_same_file({list_}, output_);
      for (std::string& path : io::read_file_list(list_)) paths_.push_back(std::move(path));
    }
    io::concat(paths_, output_);
    return 0;
  }

 private:
  std::vector<std::string> paths_;
  std::string output_, list_;
};

const Registered<Concat> concat_command;

}  // namespace
}  // namespace h1
