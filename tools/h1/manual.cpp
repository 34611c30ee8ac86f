#include "h1/manual.hpp"

#include <fmt/format.h>

#include "h1/command.hpp"
#include "h1fmt/record.hpp"
#include "h1fmt/version.hpp"

namespace h1 {
namespace {

constexpr char kManualStart[] = R"(.TH H1 1 "" "h1fmt {}" "User Commands"
.nh
.ad l
.SH NAME
h1 \- store and query population-scale genetic variation
.SH SYNOPSIS
.B h1
.I COMMAND
.RI [ OPTION ]...
.IR FILE ...
.SH DESCRIPTION
{}
.PP
An .h1m file is a matrix with a row for each allele and a column for each haplotype.
An .h2p file is a graph with a path for each haplotype.
Input formats are detected by content, and output formats by extension.
A file may be \- for standard input or output, and an input may be an http, https or s3 URL.
.PP
An allele is an ID or CHROM:POS:REF:ALT.
A haplotype is SAMPLE#1 or SAMPLE#2.
A region is CHROM:FROM\-TO, one-based and inclusive.
.SH COMMANDS
)";

constexpr char kManualEnd[] = R"(.SH EXIT STATUS
.IP 0
Done.
.IP 1
The input is invalid or corrupt.
.IP 2
Wrong usage.
.IP 3
Unsupported: a newer version, an unknown required section, or over a limit.
.IP 4
Reading or writing failed.
.SH ENVIRONMENT
.IP H1_LIMITS
Changes a reader's limits, as in haplotypes=200000000,nodes=1000.
With memory=BYTES, a file that needs more is refused before the memory is taken.
.IP H1_TIMEOUT
The seconds for which a server may stay silent: 60 unless set, and 0 for no limit.
.IP TMPDIR
Where temporary files go.
.SH SEE ALSO
.BR bcftools (1),
.BR htslib\-s3\-plugin (7)
)";

// With no reply, `-o default` completes the names of files.
constexpr char kCompletion[] = R"sh(_h1() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} words=
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  else
    case "${{COMP_WORDS[1]}} $before" in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _h1 h1
)sh";

bool is_positional(const Option& option) { return !option.names.starts_with('-'); }

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) text.append(text.empty() ? "" : separator).append(word);
  return text;
}

/// Text that roff prints as it is, so that an example can be pasted into a shell.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    if (c == '\\') {
      escaped += "\\e";
    } else if (c == '-') {
      escaped += "\\-";
    } else if (c == '\'') {
      escaped += "\\(aq";
    } else {
      escaped += c;
      if (c == '\n') escaped += "\\&";
    }
  }
  return escaped;
}

std::string manual_entry(const Option& option) {
  std::string names;
  for (const std::string_view name : h1fmt::split(option.names, ',')) {
    names += fmt::format("{}\\fB{}\\fR", names.empty() ? "" : ", ", roff(name));
  }
  std::string help = option.help;
  if (!option.choices.empty()) help += ". One of " + joined(option.choices, ", ");
  return fmt::format(".TP\n{} \\fI{}\\fR\n{}.\n", names, roff(option.value), roff(help));
}

std::string synopsis(const Command& command) {
  std::string needed, positional;
  for (const Option& option : command.options) {
    if (is_positional(option)) {
      const bool repeats = std::holds_alternative<std::vector<std::string>*>(option.target);
      const std::string word = option.names + (repeats ? "..." : "");
      positional += option.required ? " " + word : " [" + word + "]";
    } else if (option.required) {
      needed += fmt::format(" {} {}", h1fmt::split(option.names, ',')[0], option.value);
    }
  }
  return "h1 " + command.name + " [OPTION]..." + needed + positional;
}

}  // namespace

std::string man_page() {
  std::string page = fmt::format(kManualStart, h1fmt::version(), roff(kSummary));
  for (const auto& command : commands()) {
    page += fmt::format(".SS {}\n{}.\n", roff(synopsis(*command)), roff(command->summary));
    for (const Option& option : command->options) page += manual_entry(option);
    page += fmt::format(".TP\nExample:\n.EX\n{}\n.EE\n", roff(command->example));
  }
  return page + kManualEnd;
}

std::string bash_completion() {
  std::string names, cases;
  for (const auto& command : commands()) {
    names += command->name + " ";
    std::string flags;
    for (const Option& option : command->options) {
      if (is_positional(option)) continue;
      for (const std::string_view flag : h1fmt::split(option.names, ',')) {
        flags.append(flag).append(" ");
        if (option.choices.empty()) continue;
        cases += fmt::format("      '{} {}') words='{}' ;;\n", command->name, flag,
                             joined(option.choices, " "));
      }
    }
    cases += fmt::format("      '{} '*) [[ $word == -* ]] && words='{}--help' ;;\n", command->name,
                         flags);
  }
  return fmt::format(kCompletion, names, cases);
}

}  // namespace h1
