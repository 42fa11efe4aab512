"""A network with one hidden layer, fitted to examples of which each may have several right answers."""

from dataclasses import dataclass

import numpy as np

HIDDEN_UNITS = 24
STEPS, BATCH = 8000, 512
FIRST_RATE = 0.01
WEIGHT_DECAY = 5e-4

# So that no answer hangs on one input, which unusual audio could upset.
INPUT_NOISE = 0.2


@dataclass
class Network:
    """The first column of each layer is its bias."""

    hidden: np.ndarray
    outputs: np.ndarray

    def units(self, inputs: np.ndarray) -> np.ndarray:
        return np.tanh(_with_bias(inputs) @ self.hidden.T)

    def odds(self, inputs: np.ndarray) -> np.ndarray:
        logits = _with_bias(self.units(inputs)) @ self.outputs.T
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True)

    def loss(self, inputs: np.ndarray, allowed: np.ndarray, weights: np.ndarray) -> float:
        return float(np.average(-np.log((self.odds(inputs) * allowed).sum(axis=1) + 1e-12), weights=weights))


def fitted(inputs: np.ndarray, allowed: np.ndarray, weights: np.ndarray, rng: np.random.Generator) -> Network:
    """Maximises the probability of each example's allowed answers, by Adam."""
    shapes = [(HIDDEN_UNITS, inputs.shape[1] + 1), (allowed.shape[1], HIDDEN_UNITS + 1)]
    network = Network(*(rng.normal(0, 0.1, shape) for shape in shapes))
    means, squares = ([np.zeros(shape) for shape in shapes] for _ in range(2))
    for step, rows in enumerate(rng.choice(len(inputs), (STEPS, BATCH), p=weights / weights.sum())):
        batch = inputs[rows] + rng.normal(0, INPUT_NOISE, (BATCH, inputs.shape[1]))
        units, odds = network.units(batch), network.odds(batch)
        wanted = odds * allowed[rows] + 1e-12 * allowed[rows]
        error = (odds - wanted / wanted.sum(axis=1, keepdims=True)) / BATCH
        slopes = [
            (error @ network.outputs[:, 1:] * (1 - units**2)).T @ _with_bias(batch),
            error.T @ _with_bias(units),
        ]
        for layer, slope, mean, square in zip([network.hidden, network.outputs], slopes, means, squares):
            slope += WEIGHT_DECAY * layer
            mean += 0.1 * (slope - mean)
            square += max(0.002, 1 / (step + 1)) * (slope**2 - square)
            layer -= FIRST_RATE * (1 - step / STEPS) * mean / (np.sqrt(square) + 1e-8)
    return network


def _with_bias(values: np.ndarray) -> np.ndarray:
    return np.hstack([np.ones((len(values), 1)), values])
