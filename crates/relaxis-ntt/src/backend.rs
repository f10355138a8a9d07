//! The choice of instruction set, made once at run time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backend(pub(crate) InstructionSet);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128,
    Portable,
    /// Sixteen portable lanes, so that the widest layout is tested on every machine.
    #[cfg(test)]
    Sixteen,
}

/// The place of the current back end among the available ones.
static CURRENT: AtomicUsize = AtomicUsize::new(0);

impl Backend {
    /// Every back end that can run here, the fastest first.
    pub fn available() -> &'static [Self] {
        static FOUND: OnceLock<Vec<Backend>> = OnceLock::new();
        FOUND.get_or_init(|| {
            #[cfg(target_arch = "x86_64")]
            let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            let candidates = [
                #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
                (InstructionSet::Avx512, avx2 && is_x86_feature_detected!("avx512f")),
                #[cfg(target_arch = "x86_64")]
                (InstructionSet::Avx2, avx2),
                #[cfg(target_arch = "aarch64")]
                (InstructionSet::Neon, std::arch::is_aarch64_feature_detected!("neon")),
                // An engine without SIMD128 does not load the module.
                #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
                (InstructionSet::Simd128, true),
                (InstructionSet::Portable, true),
                #[cfg(test)]
                (InstructionSet::Sixteen, true),
            ];
            candidates.into_iter().filter(|found| found.1).map(|found| Self(found.0)).collect()
        })
    }

    /// The back end that new moduli and plans use: the fastest, unless another was selected.
    #[inline]
    pub fn current() -> Self {
        Self::available()[CURRENT.load(Ordering::Relaxed)]
    }

    /// Makes this the back end of all moduli and plans made from now on. Results do not change.
    pub fn select(self) {
        let place = Self::available().iter().position(|&other| other == self);
        CURRENT.store(place.unwrap_or(0), Ordering::Relaxed);
    }

    /// `avx512`, `avx2`, `neon`, `simd128` or `portable`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => "avx2",
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => "neon",
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            InstructionSet::Simd128 => "simd128",
            _ => "portable",
        }
    }

    #[inline]
    pub(crate) fn lanes(self) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => 16,
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => 8,
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon => 4,
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            InstructionSet::Simd128 => 4,
            InstructionSet::Portable => 1,
            #[cfg(test)]
            InstructionSet::Sixteen => 16,
        }
    }

    /// This back end or the next narrower one that has at most `lanes` lanes.
    #[inline]
    pub(crate) fn at_most(self, lanes: usize) -> Self {
        Self(match self.0 {
            kind if lanes >= 16 => kind,
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 | InstructionSet::Avx2 if lanes >= 8 => InstructionSet::Avx2,
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon if lanes >= 4 => InstructionSet::Neon,
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            InstructionSet::Simd128 if lanes >= 4 => InstructionSet::Simd128,
            _ => InstructionSet::Portable,
        })
    }
}

/// Runs `work` with AVX2 and FMA enabled where the processor has them, so that the compiler can
/// vectorise plain loops. Only code inlined into the closure gains.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if matches!(Backend::current().0, InstructionSet::Avx512 | InstructionSet::Avx2) {
        /// # Safety
        /// The processor has AVX2 and FMA.
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: both back ends are only available with AVX2 and FMA.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// [`vectorised`], but with AVX-512 where the processor has it.
#[inline]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
    if Backend::current().0 == InstructionSet::Avx512 {
        /// # Safety
        /// The processor has AVX-512F.
        #[target_feature(enable = "avx512f")]
        fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the back end is only available with AVX-512F.
        return unsafe { with_avx512(work) };
    }
    vectorised(work)
}

/// Defines a kernel whose body is generic over the vector type `V`. Callers name a back end before
/// the other arguments, and get the body compiled for it. A [`Backend`] exists only for an
/// instruction set that the processor has, so the body may take `V` to be supported.
macro_rules! kernel {
    (
        $(#[$doc:meta])*
        unsafe fn $name:ident<$V:ident>($($argument:ident: $type:ty),* $(,)?) $body:block
    ) => {
        $(#[$doc])*
        #[inline]
        pub(crate) unsafe fn $name(backend: $crate::Backend, $($argument: $type),*) {
            #[allow(unused_imports)]
            use $crate::backend::InstructionSet;
            /// # Safety
            /// As for the kernel, and the type is supported.
            #[inline(always)]
            unsafe fn body<$V: $crate::vector::Vector>($($argument: $type),*) $body
            /// # Safety
            /// As for the kernel, and the processor has AVX-512F.
            #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
            #[target_feature(enable = "avx512f")]
            unsafe fn avx512($($argument: $type),*) {
                body::<std::arch::x86_64::__m512i>($($argument),*)
            }
            /// # Safety
            /// As for the kernel, and the processor has AVX2.
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2")]
            unsafe fn avx2($($argument: $type),*) {
                body::<std::arch::x86_64::__m256i>($($argument),*)
            }
            /// # Safety
            /// As for the kernel, and the type is supported.
            #[inline(never)]
            unsafe fn baseline<V: $crate::vector::Vector>($($argument: $type),*) {
                body::<V>($($argument),*)
            }
            match backend.0 {
                #[cfg(all(target_arch = "x86_64", not(no_avx512)))]
                InstructionSet::Avx512 => avx512($($argument),*),
                #[cfg(target_arch = "x86_64")]
                InstructionSet::Avx2 => avx2($($argument),*),
                #[cfg(target_arch = "aarch64")]
                InstructionSet::Neon => baseline::<std::arch::aarch64::uint32x4_t>($($argument),*),
                #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
                InstructionSet::Simd128 => baseline::<std::arch::wasm32::v128>($($argument),*),
                #[cfg(test)]
                InstructionSet::Sixteen => baseline::<[u32; 16]>($($argument),*),
                _ => baseline::<[u32; 1]>($($argument),*),
            }
        }
    };
}
pub(crate) use kernel;
