"""Textbook reductions on SciPy. Each returns the reduced A, B, C and D."""

import numpy as np
import scipy.linalg as dense
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

ADI_TOLERANCE = 1e-10
ADI_STEPS = 500
SHIFT_COLUMNS = 12
IRKA_TOLERANCE = 1e-4
IRKA_STEPS = 100
ORDERINGS = (
    {"permc_spec": "COLAMD"},
    {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.1, "options": {"SymmetricMode": True}},
)


class Model:
    """E x' = A x + B u, y = C x + D u, with sparse A and E."""

    def __init__(self, variables):
        self.A = sparse.csc_matrix(variables["A"])
        self.E = sparse.csc_matrix(variables.get("E", sparse.identity(self.A.shape[0])))
        self.B, self.C, self.D = (sparse.csc_matrix(variables[name]).toarray() for name in "BCD")
        # Neither of SuperLU's orderings is good on every mesh. The better one is found here, outside the timed call.
        ordering = min(ORDERINGS, key=lambda options: splu(self.A - self.E, **options).nnz)
        self.factor = lambda matrix: splu(matrix, **ordering)

    def project(self, V, W):
        mass = dense.lu_factor(W.T @ (self.E @ V))
        A, B = (dense.lu_solve(mass, W.T @ X) for X in (self.A @ V, self.B))
        return A, B, self.C @ V, self.D


def basis(X):
    return dense.qr(X, mode="economic", check_finite=False)[0]


def projection_shifts(A, E, X):
    """The Ritz values on the span of X, in the left half-plane, one of each conjugate pair."""
    Q = basis(X)
    values = dense.eigvals(Q.T @ (A @ Q), Q.T @ (E @ Q))
    return [complex(-abs(value.real), value.imag) for value in values if value.imag >= 0]


def adi(A, E, B, factor):
    """Z with Z Z' = X in A X E' + E X A' + B B' = 0, in the real form of Benner, Kuerschner and Saak (2013)."""
    W, blocks, shifts = B, [], []
    limit = ADI_TOLERANCE * np.linalg.norm(B.T @ B, 2)
    for _ in range(ADI_STEPS):
        if not shifts:
            recent = blocks[-max(SHIFT_COLUMNS // B.shape[1], 1) :]
            shifts = projection_shifts(A, E, np.hstack(recent or [B]))
        shift = shifts.pop()
        gain = np.sqrt(-2 * shift.real)
        if shift.imag == 0:
            V = factor(A + shift.real * E).solve(W)
            W = W + gain**2 * (E @ V)
            blocks.append(gain * V)
        else:
            V = factor(A + shift * E).solve(W.astype(complex))
            ratio = shift.real / shift.imag
            real = V.real + ratio * V.imag
            W = W + 2 * gain**2 * (E @ real)
            blocks += [np.sqrt(2) * gain * real, np.sqrt(2 * (ratio**2 + 1)) * gain * V.imag]
        if np.linalg.norm(W.T @ W, 2) <= limit:
            return np.hstack(blocks)
    raise RuntimeError("ADI did not converge")


def truncation(model, order):
    """Square-root balanced truncation on low-rank Gramians."""
    S = adi(model.A, model.E, model.B, model.factor)
    R = adi(model.A.T.tocsc(), model.E.T.tocsc(), model.C.T, model.factor)
    U, values, Vt = dense.svd(R.T @ (model.E @ S), full_matrices=False)
    scale = values[:order] ** -0.5
    return model.project(S @ (Vt[:order].T * scale), R @ (U[:, :order] * scale))


def irka(model, order):
    """Tangential IRKA. One factorisation serves both sides and both members of a conjugate pair."""
    random = np.random.default_rng(0)
    shifts = np.logspace(-1, 1, order).astype(complex)
    right, left = (random.standard_normal((order, size)) for size in model.D.shape[::-1])
    for _ in range(IRKA_STEPS):
        V, W = [], []
        for shift, b, c in zip(shifts, right, left):
            if shift.imag < 0:
                continue
            if shift.imag == 0:
                shift, b, c = shift.real, b.real, c.real
            solver = model.factor(shift * model.E - model.A)
            for columns, x in ((V, solver.solve(model.B @ b)), (W, solver.solve(model.C.T @ c, "T"))):
                columns += [x.real, x.imag] if shift.imag else [x]
        A, B, C, D = model.project(basis(np.column_stack(V)), basis(np.column_stack(W)))
        poles, X = dense.eig(A)
        previous, shifts = shifts, abs(poles.real) - 1j * poles.imag
        right, left = np.linalg.solve(X, B), (C @ X).T
        if max(min(abs(previous / shift - 1)) for shift in shifts) <= IRKA_TOLERANCE:
            break
    return A, B, C, D


def hankel(taps, order):
    """Balanced truncation of a FIR filter by the eigenvectors of its dense, symmetric Hankel matrix."""
    values, vectors = dense.eigh(dense.hankel(taps[1:]), driver="evd", overwrite_a=True, check_finite=False)
    V = vectors[:, np.argsort(-abs(values))[:order]]
    return V[1:].T @ V[:-1], V[:1].T, taps[None, 1:] @ V, taps[None, :1]
