"""κ̂: the κ of a sample, taken as the distribution itself."""

import numpy as np

from orderbound.arrays import Floats, present

_BOOTSTRAP_BLOCK = 1_000_000


def sample_kappa(ordered: Floats) -> Floats:
    """κ̂ of each sorted row, which may end in NaN padding; NaN for a constant row."""
    count = present(ordered).sum(axis=1, keepdims=True)
    # Measuring from the least value first makes a constant row exactly zero.
    shifted = ordered - ordered[:, :1]
    deviation = np.nan_to_num(shifted - np.nansum(shifted, axis=1, keepdims=True) / count)
    rank = np.arange(1, ordered.shape[1] + 1)
    # k(n − k)/n² · (highₖ − lowₖ)² equals Sₖ²/(k(n − k)), with Sₖ the sum of the k least deviations.
    between = deviation.cumsum(axis=1) ** 2 / (rank * (count - rank))
    variance = (deviation**2).sum(axis=1) / count[:, 0]
    return np.asarray(np.minimum(between.max(axis=1, where=rank < count, initial=0.0) / variance, 1.0))


def bootstrap_kappas(sample: Floats, resamples: int, seed: int) -> Floats:
    """κ̂ of seeded resamples, less those that came out constant."""
    random = np.random.default_rng(seed)
    block = max(1, _BOOTSTRAP_BLOCK // len(sample))
    sizes = np.diff([*range(0, resamples, block), resamples])
    kappas = np.concatenate([sample_kappa(np.sort(random.choice(sample, (size, len(sample))))) for size in sizes])
    return kappas[present(kappas)]
