//! Which counters of `VK_KHR_performance_query` give a GPU's memory traffic. Vulkan does not say what a counter
//! means, so this is a table, with the source of each row.

use ash::vk::{DriverId, PerformanceCounterScopeKHR as Scope, PerformanceCounterUnitKHR as Unit};

/// A counter as the driver lists it.
#[derive(Debug, Clone, PartialEq)]
pub struct Counter {
    pub name: String,
    pub unit: Unit,
    pub scope: Scope,
}

enum Row {
    /// The names that the counter of all bytes read may have, and those of the counter of all bytes written.
    Bytes([&'static [&'static str]; 2]),
    /// Why the driver's counters cannot be set beside the model.
    Unusable(&'static str),
}

const TABLE: [(DriverId, Row); 4] = [
    // Mesa, radv_perfcounter.c: the L2 cache's requests to memory, each weighted by its size.
    (DriverId::MESA_RADV, Row::Bytes([&["VRAM read size"], &["VRAM write size"]])),
    // Mesa, anv_perf.c and the metric sets of src/intel/perf. `INTEL_DEBUG=perf-symbol-names` gives the second names.
    (
        DriverId::INTEL_OPEN_SOURCE_MESA,
        Row::Bytes([&["GTI Read Throughput", "GtiReadThroughput"], &["GTI Write Throughput", "GtiWriteThroughput"]]),
    ),
    // Mesa, fd_pps_driver.cc: the totals are the GBIF unit's beats of 32 bytes, and that unit is not exposed.
    (
        DriverId::MESA_TURNIP,
        Row::Unusable("Turnip counts the bytes that some units read, but not all reads and not the stores of tiles"),
    ),
    // Linux, v3d_perfmon.c: `core-memory-reads` and `core-memory-writes`, and words for only three units.
    (DriverId::MESA_V3DV, Row::Unusable("V3DV counts memory transactions, and does not say how many bytes they carry")),
];

/// Where in `offered` the counters of the bytes read and of the bytes written are, or why there are none.
pub fn find_memory_counters(driver: DriverId, offered: &[Counter]) -> Result<[usize; 2], String> {
    let names = match TABLE.iter().find(|row| row.0 == driver) {
        Some((_, Row::Bytes(names))) => names,
        Some((_, Row::Unusable(reason))) => return Err((*reason).into()),
        None => return Err(format!("the meaning of the counters of the driver {driver:?} is not known")),
    };
    // A rate is no total, and a counter of whole command buffers cannot be put around one render pass.
    let is_usable = |counter: &Counter| counter.unit == Unit::BYTES && counter.scope != Scope::COMMAND_BUFFER;
    let [read, written] = names.map(|names| {
        let found = offered.iter().position(|counter| names.contains(&counter.name.as_str()) && is_usable(counter));
        found.ok_or_else(|| format!("the driver has no counter {:?} of a render pass's bytes", names[0]))
    });
    Ok([read?, written?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_known_total_of_bytes_is_taken() {
        let counter = |name: &str, unit, scope| Counter { name: name.into(), unit, scope };
        let mut offered = vec![
            counter("GTI Read Throughput", Unit::BYTES_PER_SECOND, Scope::COMMAND),
            counter("GTI Write Throughput", Unit::BYTES, Scope::RENDER_PASS),
            counter("GTI Read Throughput", Unit::BYTES, Scope::COMMAND_BUFFER),
        ];
        let intel = DriverId::INTEL_OPEN_SOURCE_MESA;
        assert!(find_memory_counters(intel, &offered).unwrap_err().contains("GTI Read Throughput"));
        offered.push(counter("GtiReadThroughput", Unit::BYTES, Scope::COMMAND));
        assert_eq!(find_memory_counters(intel, &offered), Ok([3, 1]));
        for other in [DriverId::MESA_RADV, DriverId::MESA_TURNIP, DriverId::MESA_V3DV, DriverId::MESA_LLVMPIPE] {
            assert!(find_memory_counters(other, &offered).is_err(), "{other:?}");
        }
    }
}
