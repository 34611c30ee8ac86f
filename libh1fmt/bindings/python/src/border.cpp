#include "border.hpp"

#include <chrono>
#include <exception>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::python {
namespace {

using Clock = std::chrono::steady_clock;

/// Asks Python about signals, though seldom: taking the GIL may mean waiting for another thread.
class Interruption {
 public:
  bool has_come() {
    constexpr std::chrono::milliseconds kInterval(50);
    if (raised_ || Clock::now() < last_ + kInterval) return raised_ != nullptr;
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) raised_ = std::make_exception_ptr(nb::python_error());
    last_ = Clock::now();
    return raised_ != nullptr;
  }

  void rethrow() const {
    if (raised_) std::rethrow_exception(raised_);
  }

 private:
  Clock::time_point last_ = Clock::now();
  std::exception_ptr raised_;
};

}  // namespace

void run_released(const std::function<void()>& work) {
  const nb::module_ border = nb::module_::import_("h1fmt._border");
  const nb::object settings = border.attr("settings")();
  const std::string limits = text_of(settings[0]);
  std::vector<std::pair<io::Severity, std::string>> messages;
  Interruption interruption;
  io::Context context{
      .temporary_folder = text_of(settings[1]),
      .on_message = [&](auto severity, auto text) { messages.emplace_back(severity, text); },
      .is_cancelled = [&] { return interruption.has_come(); }};
  std::optional<Error> failure;
  try {
    const nb::gil_scoped_release no_gil;
    context.limits = io::parse_limits(limits);
    const io::ContextScope scope(context);
    work();
  } catch (const Error& error) {
    failure = error;
  }
  interruption.rethrow();
  for (const auto& [severity, text] : messages) {
    border.attr("tell")(severity == io::Severity::kWarning, to_str(text));
  }
  if (failure) border.attr("fail")(static_cast<int>(failure->kind()), to_str(failure->what()));
}

std::string text_of(nb::handle string) {
  if (!PyUnicode_Check(string.ptr())) throw nb::type_error("a name or an option must be a str");
  const nb::object bytes =
      nb::steal(PyUnicode_AsEncodedString(string.ptr(), "utf-8", "surrogateescape"));
  if (!bytes.is_valid()) throw nb::python_error();
  return {PyBytes_AsString(bytes.ptr()), static_cast<size_t>(PyBytes_Size(bytes.ptr()))};
}

std::vector<std::string> texts_of(nb::handle strings) {
  std::vector<std::string> texts;
  for (const nb::handle string : strings) texts.push_back(text_of(string));
  return texts;
}

nb::str to_str(std::string_view text) {
  PyObject* const string = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
  if (!string) throw nb::python_error();
  return nb::steal<nb::str>(string);
}

}  // namespace h1fmt::python
