//! Prints the most heap that recognising each JSON file takes, beyond the text itself.

#[expect(dead_code, reason = "only one of them is measured")]
mod recognisers;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(&path)?;
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        assert!(recognisers::json_marks::recognise(&text), "{path} is not JSON");
        let used = HEAP.peak_usage() - before;
        println!("  heap for {:.0} MB of input: {used} bytes", text.len() as f64 / 1e6);
    }
    Ok(())
}
