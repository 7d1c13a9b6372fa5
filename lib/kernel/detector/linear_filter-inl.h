// Compiled once for each vector target.
#if defined(MIMOPILOT_DETECTOR_FILTER) == defined(HWY_TARGET_TOGGLE)
#ifdef MIMOPILOT_DETECTOR_FILTER
#undef MIMOPILOT_DETECTOR_FILTER
#else
#define MIMOPILOT_DETECTOR_FILTER
#endif

#include "algebra-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection {

/*!
 * The rows of (HᴴH + λI)⁻¹Hᴴ, each scaled to unit gain, over complex numbers or quaternions.
 *
 * Forming HᴴH would square the condition number. So Gram–Schmidt makes the columns of [H; √λ·I]
 * orthogonal instead, giving [Q; √λ·T] with squared norms D; the inverse is then T·D⁻¹·Tᴴ.
 */
template <typename Number>
class linear_filter
{
public:
    HWY_INLINE linear_filter(detector_kind kind, detector_shape shape, arena& memory)
        : d_rx(shape.rx), d_streams(shape.streams),
          // ZF keeps a trace of λ, which leaves a singular channel an SINR near zero.
          d_lambda(kind == detector_kind::zf ? 1e-6f : 1),
          d_q(memory.take<Number>(d_streams * d_rx)),
          d_t(memory.take<Number>(d_streams * d_streams)),
          d_inverse_norm(memory.take<real>(d_streams)), d_sinr(memory.take<real>(d_streams)),
          d_weights(memory.take<Number>(d_streams * d_rx))
    {
    }

    //! `channel` is [stream, rx], whitened.
    HWY_INLINE void solve(const Number* channel)
    {
        for (int k = 0; k < d_streams; ++k)
            orthogonalise(k, channel + k * d_rx);
        for (int k = 0; k < d_streams; ++k)
            find_weights(k, channel + k * d_rx);
    }

    HWY_INLINE Number estimate(int stream, const Number* received) const
    {
        return inner(d_weights + stream * d_rx, received, d_rx);
    }
    HWY_INLINE real sinr(int stream) const { return d_sinr[stream]; }

private:
    HWY_INLINE void orthogonalise(int k, const Number* column)
    {
        Number *q = d_q + k * d_rx, *t = d_t + k * d_streams;
        // GCC would make a plain copy in 16-byte pieces, which stalls the next vector load.
        for (int r = 0; r < d_rx; ++r)
            q[r] = column[r] * all(1);
        for (int j = 0; j < k; ++j)
            t[j] = zero<Number>();
        // The second round removes what rounding left of the first.
        for (int round = 0; round < 2; ++round)
            for (int j = 0; j < k; ++j) {
                const Number *q_j = d_q + j * d_rx, *t_j = d_t + j * d_streams;
                const Number overlap =
                    inner(q_j, q, d_rx) + (inner(t_j, t, j) + t[j]) * all(d_lambda);
                const Number factor = overlap * hn::Neg(d_inverse_norm[j]);
                add_multiple(q_j, factor, q, d_rx);
                add_multiple(t_j, factor, t, j);
                t[j] = t[j] + factor;
            }
        const real t_norm = dot(t, t, k) + all(1);
        d_inverse_norm[k] = all(1) / hn::MulAdd(t_norm, all(d_lambda), dot(q, q, d_rx));
    }

    HWY_INLINE void find_weights(int k, const Number* column)
    {
        Number* weights = d_weights + k * d_rx;
        real error = d_inverse_norm[k];
        for (int r = 0; r < d_rx; ++r)
            weights[r] = d_q[k * d_rx + r] * error;
        for (int j = k + 1; j < d_streams; ++j) {
            const Number t = d_t[j * d_streams + k];
            add_multiple(d_q + j * d_rx, conj(t) * d_inverse_norm[j], weights, d_rx);
            error = hn::MulAdd(norm(t), d_inverse_norm[j], error);
        }
        const real gain = dot(weights, column, d_rx);
        const mask heard = gain > all(1e-12f);
        const real unbias = hn::IfThenElseZero(heard, all(1) / gain);
        for (int r = 0; r < d_rx; ++r)
            weights[r] = weights[r] * unbias;
        d_sinr[k] = hn::IfThenElseZero(heard, gain / error);
    }

    const int d_rx, d_streams;
    const float d_lambda;
    Number* const d_q; //!< [stream, rx]
    Number* const d_t; //!< [column, row], above the diagonal, which is all ones
    real* const d_inverse_norm;
    real* const d_sinr;
    Number* const d_weights; //!< [stream, rx], conjugated
};

} // namespace gr::mimopilot::kernel::HWY_NAMESPACE::detection
HWY_AFTER_NAMESPACE();

#endif
