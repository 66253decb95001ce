/// @file
/// A reference to a callable with its type erased, so that the loop that calls it compiles only once.
#pragma once

namespace meniscus::detail {

template <class Signature>
class FunctionRef;

template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <class F>
  FunctionRef(const F& function)
      : object_(&function),
        call_([](const void* f, Args... args) -> Result { return (*static_cast<const F*>(f))(args...); }) {}
  Result operator()(Args... args) const { return call_(object_, args...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Args...);
};

}  // namespace meniscus::detail
