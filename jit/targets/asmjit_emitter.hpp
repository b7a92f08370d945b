// The part of an emitter that is the same for every asmjit assembler. Only targets include this.
#pragma once

#include <asmjit/core.h>

#include <new>

#include "jit/ir/target.hpp"

namespace spfft::jit {

template <class Assembler>
class AsmjitEmitter : public Emitter, private asmjit::ErrorHandler {
 public:
  AsmjitEmitter(asmjit::Arch arch, Listing listing) {
    if (code_.init(asmjit::Environment(arch)) != asmjit::kErrorOk) throw std::bad_alloc();
    // Without a handler asmjit silently drops an instruction that it refuses.
    code_.setErrorHandler(this);
    if (listing != Listing::Off) code_.setLogger(&logger_);
    logger_.setIndentation(asmjit::FormatIndentationGroup::kCode, 4);
    if (code_.attach(&as) != asmjit::kErrorOk) throw std::bad_alloc();
  }

  Label new_label() override {
    const asmjit::Label label = as.newLabel();
    if (!label.isValid()) throw std::bad_alloc();
    return Label{label.id()};
  }

  void bind(Label label) override { as.bind(native(label)); }

  void comment(const std::string& text) override {
    if (code_.logger() != nullptr) logger_.logf("; %s\n", text.c_str());
  }

  void embed(const MachineCode& code) override {
    unlisted([&] { as.embed(code.bytes.data(), code.bytes.size()); });
    if (code_.logger() != nullptr) logger_.log(code.listing.data(), code.listing.size());
  }

  void embed_data(Label label, std::span<const std::byte> data) override {
    unlisted([&] {
      as.align(asmjit::AlignMode::kZero, kMaxVectorBytes);
      bind(label);
      as.embed(data.data(), data.size());
    });
  }

  [[nodiscard]] std::size_t position() const override { return as.offset(); }

  MachineCode finish() override {
    expect(!code_.hasUnresolvedLinks(), "a label is out of reach");
    const auto* bytes = reinterpret_cast<const std::byte*>(as.bufferData());
    return {{bytes, bytes + as.offset()}, {logger_.data(), logger_.dataSize()}};
  }

 protected:
  static asmjit::Label native(Label label) { return asmjit::Label(static_cast<std::uint32_t>(label)); }

 private:
  template <class Write>
  void unlisted(Write write) {
    asmjit::Logger* const logger = code_.logger();
    code_.setLogger(nullptr);
    write();
    code_.setLogger(logger);
  }

  void handleError(asmjit::Error error, const char* message, asmjit::BaseEmitter* /*origin*/) override {
    if (error == asmjit::kErrorOutOfMemory) throw std::bad_alloc();
    throw BrokenInvariant(std::string("asmjit refused an instruction: ") + message);
  }

  asmjit::StringLogger logger_;
  asmjit::CodeHolder code_;

 protected:
  Assembler as;
};

}  // namespace spfft::jit
