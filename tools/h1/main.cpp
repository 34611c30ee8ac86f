#include <htslib/hts_log.h>

#include <CLI/CLI.hpp>
#include <cstdio>

#include "h1/command.hpp"
#include "h1/manual.hpp"
#include "h1/memory_meter.hpp"
#include "h1/signals.hpp"
#include "h1/terminal.hpp"
#include "h1fmt/version.hpp"

namespace h1 {

std::vector<std::unique_ptr<Command>>& commands() {
  static std::vector<std::unique_ptr<Command>> all;
  return all;
}

namespace {

std::string check_count(const std::string& text) {
  const bool is_count = !text.empty() && text.size() < 19 &&
                        text.find_first_not_of("0123456789") == std::string::npos;
  return is_count ? "" : "'" + text + "' is not a whole number";
}

template <class Value>
CLI::Option* add(CLI::App& app, const Option& option, Value* target) {
  if constexpr (std::is_same_v<Value, bool>)
    return app.add_flag(option.names, *target, option.help);
  CLI::Option* added = app.add_option(option.names, *target, option.help);
  if constexpr (std::is_same_v<Value, uint64_t>) added->check(check_count);
  if (!option.choices.empty()) added->check(CLI::IsMember(option.choices));
  return added;
}

/// The setter judges the text, so the choices serve only the help.
CLI::Option* add(CLI::App& app, const Option& option, const Setter& setter) {
  std::string help = option.help;
  if (!option.choices.empty()) help += ": " + CLI::detail::join(option.choices, ", ");
  CLI::Option* added = option.value.empty() ? app.add_flag(option.names)->description(help)
                                            : app.add_option(option.names)->description(help);
  return added->take_all()->each(setter);
}

void declare(CLI::App& app, const Option& option) {
  CLI::Option* added =
      std::visit([&](const auto& target) { return add(app, option, target); }, option.target);
  added->type_name(option.value)->required(option.required);
  if (!option.value.empty()) added->allow_extra_args(false);
}

/// bcftools takes -W=tbi and -Wtbi, where CLI11 would see further flags.
std::vector<std::string> reversed_arguments(int argc, char** argv) {
  std::vector<std::string> words;
  for (int i = argc - 1; i > 0; --i) {
    std::string& word = words.emplace_back(argv[i]);
    for (const std::string kind : {"csi", "tbi"}) {
      if (word == "-W" + kind || word == "-W=" + kind) word = "--write-index=" + kind;
    }
  }
  return words;
}

std::vector<std::string> flags_of(const CLI::App& parser) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : parser.get_options()) {
    if (option->get_positional()) continue;
    for (const std::string& value : option->results()) {
      const bool is_bare = option->get_expected() == 0 && value == "true";
      flags.push_back(option->get_name() + (is_bare ? "" : "=" + value));
    }
  }
  return flags;
}

int run(int argc, char** argv) {
  CLI::App app(kSummary, "h1");
  app.set_version_flag("--version", std::string("h1 ") + h1fmt::version());
  bool wants_manual = false, wants_completion = false;
  app.add_flag("--man-page", wants_manual, "Print the manual, for 'man -l -'");
  app.add_flag("--bash-completion", wants_completion, "Print a script for bash");
  app.require_subcommand(0, 1);
  app.footer("'h1 COMMAND --help' gives a command's options and an example.");
  std::ranges::sort(commands(), {}, [](const auto& command) { return command->name; });
  const std::string first = argc > 1 ? argv[1] : "-";
  const auto is_named = [&](const auto& command) { return command->name == first; };
  const bool names_command = std::ranges::any_of(commands(), is_named);
  if (!names_command && !first.starts_with('-')) {
    h1fmt::misuse("'" + io::display_name(first) + "' is not a command; see 'h1 --help'");
  }
  for (const auto& command : commands()) {
    // Declaring the other commands would add to the time of every short query.
    if (names_command && !is_named(command)) continue;
    CLI::App* parser = app.add_subcommand(command->name, command->summary);
    parser->footer("Example:\n  " + CLI::detail::find_and_replace(command->example, "\n", "\n  "));
    // bcftools has -h for the header.
    const auto takes_h = [](const Option& option) { return option.names.starts_with("-h,"); };
    if (std::ranges::any_of(command->options, takes_h)) {
      parser->set_help_flag("--help", "Print this help message and exit");
    }
    for (const Option& option : command->options) declare(*parser, option);
  }
  try {
    app.parse(reversed_arguments(argc, argv));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const auto chosen = app.get_subcommands();
    // The message may repeat an argument, which may be a URL with a signature.
    std::vector<std::string> words = CLI::detail::split(error.what(), ' ');
    std::ranges::transform(words, words.begin(), io::display_name);
    h1fmt::misuse(CLI::detail::join(words, " ") + "; see 'h1 " +
                  (chosen.empty() ? "" : chosen[0]->get_name() + " ") + "--help'");
  }
  if (wants_manual || wants_completion) {
    print(wants_manual ? man_page() : bash_completion());
    return 0;
  }
  if (names_command) {
    const io::Context context = terminal_context();
    const io::ContextScope scope(context);
    limit_memory(context.limits.memory);
    Command& command = **std::ranges::find_if(commands(), is_named);
    command.given_flags = flags_of(*app.get_subcommand(first));
    return command.run();
  }
  std::fputs(app.help().c_str(), stderr);
  return static_cast<int>(h1fmt::ErrorKind::kUsage);
}

}  // namespace
}  // namespace h1

int main(int argc, char** argv) {
  h1::set_up_signals();
  hts_set_log_level(HTS_LOG_ERROR);
  try {
    return h1::run(argc, argv);
  } catch (const h1fmt::Error& error) {
    std::fprintf(stderr, "h1: %s\n", error.what());
    return static_cast<int>(error.kind());
  } catch (const std::bad_alloc&) {
    if (h1::memory_limit_was_reached()) {
      std::fputs("h1: unsupported: this needs more memory than H1_LIMITS allows [limit]\n", stderr);
      return static_cast<int>(h1fmt::ErrorKind::kUnsupported);
    }
    std::fputs("h1: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "h1: %s\n", error.what());
  }
  return static_cast<int>(h1fmt::ErrorKind::kIo);
}
