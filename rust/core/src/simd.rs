//! Chooses the vector instructions once, at run time, so that one wheel suits every machine.

use std::sync::LazyLock;

use pulp::Arch;

static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("ACTIWEEK_SIMD").as_deref() {
    Ok("portable") => Arch::Scalar,
    _ => Arch::new(),
});

/// The best instruction set of this CPU; `ACTIWEEK_SIMD=portable` forces the fallback, for tests.
pub fn arch() -> Arch {
    *ARCH
}

/// Runs `work` compiled for [`arch`]. The closure and what it calls need `#[inline(always)]` to benefit.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    arch().dispatch(work)
}

/// Whether [`arch`] has AVX2 and BMI2, for the few kernels that the compiler cannot find by itself.
#[cfg(target_arch = "x86_64")]
pub fn has_avx2() -> bool {
    !matches!(arch(), Arch::Scalar)
}

/// The path that [`arch`] chose, for benchmarks and tests to report.
pub fn name() -> &'static str {
    match arch() {
        Arch::Scalar => "portable",
        _ if cfg!(target_arch = "aarch64") => "neon",
        _ => "avx2",
    }
}
