// The kernel's loop, compiled once for each instruction set. A `Form` has:
//
//   Vector, kLanes          a vector of 64-bit lanes with the usual operators
//   Load, Store, Broadcast
//   ShiftIn(above, v)       v's lanes moved up by one, under above's last lane
//   Blend<kBit>(a, b)       b in the lanes whose number has kBit, else a
//   Logic<kTable>(a, b, c)  the bitwise function with that truth table
#pragma once

#include <cstdint>

#include "core/kernel/kernel.h"

// NOLINTBEGIN(modernize-avoid-c-arrays): see kernel.h.
namespace stemma::kernel {

// Truth tables, written in terms of the three operands.
inline constexpr int kA = 0xF0;
inline constexpr int kB = 0xCC;
inline constexpr int kC = 0xAA;
inline constexpr int kOr = kA | kB | kC;
inline constexpr int kXorOr = (kA ^ kB) | kC;
inline constexpr int kOrNor = (kA | ~(kB | kC)) & 0xFF;
inline constexpr int kOrAndNot = kA | (kB & ~kC);

// Logic for the forms that have no three-operand instruction.
template <typename Form>
struct PlainLogic {
  template <int kTable, typename Vector>
  static Vector Logic(Vector a, Vector b, Vector c) {
    if constexpr (kTable == kOr) return a | b | c;
    if constexpr (kTable == kXorOr) return (a ^ b) | c;
    if constexpr (kTable == kOrNor) return a | ~(b | c);
    if constexpr (kTable == kOrAndNot) return a | (b & ~c);
  }
};

// Delays lane l of a stream of vectors by l steps, without a gather: each bit
// of the lane number chooses between the stream and a delayed copy.
template <typename Form>
class Skewer {
 public:
  using Vector = typename Form::Vector;

  // The stream is `masks + columns[t] * stride`.
  [[gnu::always_inline]] Vector Next(const uint64_t* masks,
                                     const uint32_t* column, uint64_t stride) {
    Vector now = Form::Load(masks + column[0] * stride);
    if constexpr (Form::kLanes > 4) {
      now =
          Form::template Blend<4>(now, Form::Load(masks + column[-4] * stride));
    }
    if constexpr (Form::kLanes > 1) {
      const Vector halfway = Form::template Blend<2>(now, two_back_);
      two_back_ = one_back_;
      one_back_ = now;
      now = Form::template Blend<1>(halfway, halfway_back_);
      halfway_back_ = halfway;
    }
    return now;
  }

 private:
  Vector one_back_{};
  Vector two_back_{};
  Vector halfway_back_{};
};

// One vector's part of a Stripe.
template <typename Form>
struct Lanes {
  using Vector = typename Form::Vector;

  Vector plus;
  Vector minus;
  Vector carry_plus;
  Vector carry_minus;

  [[gnu::always_inline]] void StepLevenshtein(Vector match, Vector in_plus,
                                              Vector in_minus) {
    const Vector seed = Form::template Logic<kOr>(match, minus, in_minus);
    const Vector level =
        Form::template Logic<kXorOr>((seed & plus) + plus, plus, seed);
    const Vector across_plus = Form::template Logic<kOrNor>(minus, level, plus);
    const Vector across_minus = level & plus;
    carry_plus = across_plus >> 63;
    carry_minus = across_minus >> 63;
    const Vector above_plus = (across_plus + across_plus) | in_plus;
    const Vector above_minus = (across_minus + across_minus) | in_minus;
    minus = above_plus & level;
    plus = Form::template Logic<kOrNor>(above_minus, level, above_plus);
  }

  // No difference is 0 here, so `plus` and `carry_minus` say everything.
  [[gnu::always_inline]] void StepIndel(Vector match, Vector in_minus) {
    const Vector taken = plus & match;
    const Vector sum = plus + taken + in_minus;
    carry_minus = Form::template Logic<kOrAndNot>(taken, plus, sum) >> 63;
    plus = Form::template Logic<kOrAndNot>(sum, plus, match);
  }
};

// A Stripe in registers.
template <typename Form, int kVectors, bool kIndel>
class Pipeline {
 public:
  [[gnu::always_inline]] Pipeline(const Stripe& stripe, const uint64_t* masks,
                                  const uint32_t* columns)
      : masks_(masks) {
#pragma GCC unroll 4
    for (int64_t v = 0; v < kVectors; ++v) {
      const int64_t lane = v * kLanes;
      lanes_[v] = {Form::Load(stripe.plus + lane),
                   Form::Load(stripe.minus + lane),
                   Form::Load(stripe.carry_plus + lane),
                   Form::Load(stripe.carry_minus + lane)};
#pragma GCC unroll 3
      for (int64_t t = kLanes > 1 ? -3 : 0; t < 0; ++t) {
        skewers_[v].Next(masks + lane, columns + t - lane, kStride);
      }
    }
  }

  [[gnu::always_inline]] Deltas RunWord(Deltas in, const uint32_t* columns) {
    alignas(64) uint64_t out_plus[64][kLanes];
    alignas(64) uint64_t out_minus[64][kLanes];
#pragma GCC unroll 2
    for (int64_t t = 0; t < 64; ++t, in.plus >>= 1, in.minus >>= 1) {
      Step(in, columns + t);
      if (!kIndel) Form::Store(out_plus[t], lanes_[kVectors - 1].carry_plus);
      Form::Store(out_minus[t], lanes_[kVectors - 1].carry_minus);
    }
    Deltas out{0, 0};
#pragma GCC unroll 16
    for (int64_t t = 63; t >= 0; --t) {
      if (!kIndel) out.plus = 2 * out.plus + out_plus[t][kLanes - 1];
      out.minus = 2 * out.minus + out_minus[t][kLanes - 1];
    }
    if (kIndel) out.plus = ~out.minus;
    return out;
  }

  [[gnu::always_inline]] void Store(Stripe& stripe) const {
#pragma GCC unroll 4
    for (int64_t v = 0; v < kVectors; ++v) {
      const int64_t lane = v * kLanes;
      const Lanes<Form>& last = lanes_[v];
      Form::Store(stripe.plus + lane, last.plus);
      Form::Store(stripe.minus + lane, kIndel ? ~last.plus : last.minus);
      Form::Store(stripe.carry_plus + lane,
                  kIndel ? last.carry_minus ^ 1 : last.carry_plus);
      Form::Store(stripe.carry_minus + lane, last.carry_minus);
    }
  }

 private:
  using Vector = typename Form::Vector;
  static constexpr int64_t kLanes = Form::kLanes;
  static constexpr int64_t kStride = kLanes * kVectors;
  // Broadcasting from memory leaves the vector units free.
  static constexpr uint64_t kBits[2] = {0, 1};

  [[gnu::always_inline]] void Step(const Deltas& in, const uint32_t* column) {
    // Bottom first, so that each vector sees the carries of the last step.
#pragma GCC unroll 4
    for (int64_t v = kVectors - 1; v >= 0; --v) {
      const Vector match =
          skewers_[v].Next(masks_ + v * kLanes, column - v * kLanes, kStride);
      const Vector in_minus =
          Form::ShiftIn(v > 0 ? lanes_[v - 1].carry_minus
                              : Form::Broadcast(kBits + (in.minus & 1)),
                        lanes_[v].carry_minus);
      if constexpr (kIndel) {
        lanes_[v].StepIndel(match, in_minus);
      } else {
        const Vector in_plus =
            Form::ShiftIn(v > 0 ? lanes_[v - 1].carry_plus
                                : Form::Broadcast(kBits + (in.plus & 1)),
                          lanes_[v].carry_plus);
        lanes_[v].StepLevenshtein(match, in_plus, in_minus);
      }
    }
  }

  Lanes<Form> lanes_[kVectors];
  Skewer<Form> skewers_[kVectors];
  const uint64_t* masks_;
};

template <typename Form, int kVectors, bool kIndel>
int64_t Advance(Stripe& stripe, const uint64_t* masks, const uint32_t* columns,
                Deltas* words, int64_t count) {
  Pipeline<Form, kVectors, kIndel> pipeline(stripe, masks, columns);
  int64_t growth = 0;
  for (Deltas* word = words; word < words + count; ++word, columns += 64) {
    growth -=
        __builtin_popcountll(word->plus) - __builtin_popcountll(word->minus);
    *word = pipeline.RunWord(*word, columns);
    growth +=
        __builtin_popcountll(word->plus) - __builtin_popcountll(word->minus);
  }
  pipeline.Store(stripe);
  return growth;
}

template <typename Form, int kVectors>
constexpr Kernel MakeKernel() {
  static_assert(Form::kLanes * kVectors <= kMaxLanes);
  return {Form::kLanes * kVectors, Advance<Form, kVectors, false>,
          Advance<Form, kVectors, true>};
}

}  // namespace stemma::kernel
// NOLINTEND(modernize-avoid-c-arrays)
