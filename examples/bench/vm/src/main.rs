//! Times `mjvm` against C at -O2, LuaJIT and Lua 5.4 on the same work, and checks every output.
//!
//! From the repository's root; it needs `cc`, `luajit`, `lua5.4`, and GNU `time` for the memory
//! figure:
//!
//! ```sh
//! cargo run --release --manifest-path examples/bench/Cargo.toml -p vm-bench
//! ```

mod timing;

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};
use std::{env, fs};

use timing::{Times, best_of, run};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const WORKLOADS: [&str; 10] = [
    "distance",
    "fib",
    "machine",
    "matmul",
    "queens",
    "search_tree",
    "shapes",
    "sieve",
    "sort",
    "trees",
];
/// It measures the output routines, so it is left out of the mean.
const PRINTING: &str = "table";
/// The best of this many runs counts. The interpreters are slow, and get fewer.
const RUNS: usize = 11;
const INTERPRETER_RUNS: usize = 3;
const START_UP_RUNS: usize = 200;
/// Short programs are the workloads, stopped after this many steps.
const SHORT_RUNS: [u32; 4] = [300_000, 1_000_000, 3_000_000, 10_000_000];

fn main() -> ExitCode {
    match Bench::build().and_then(|bench| bench.report()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

struct Bench {
    workloads: PathBuf,
    /// Where `mjc` and `mjvm` are.
    tools: PathBuf,
    scratch: PathBuf,
}

impl Bench {
    fn build() -> Result<Self> {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        let root = package.join("../../..");
        let target = root.join("target");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&root).args(["build", "--release", "-p", "mjvm", "-p", "mj-attrgrammar"]);
        if !cargo.arg("--target-dir").arg(&target).status()?.success() {
            return Err("cannot build mjc and mjvm".into());
        }
        let scratch = env::current_exe()?.with_file_name("vm-bench-files");
        fs::create_dir_all(&scratch)?;
        Ok(Bench { workloads: package.join("workloads"), tools: target.join("release"), scratch })
    }

    fn source(&self, name: &str, extension: &str) -> PathBuf {
        self.workloads.join(name).with_extension(extension)
    }

    /// Compiles a workload, and returns the command that runs it.
    fn mjvm(&self, name: &str, engine: &str) -> Result<Command> {
        let object = self.scratch.join(name).with_extension("obj");
        run(command(self.tools.join("mjc"), self.source(name, "mj")).arg("-o").arg(&object))?;
        let mut mjvm = command(self.tools.join("mjvm"), object);
        mjvm.args(["--engine", engine]);
        Ok(mjvm)
    }

    fn lua(&self, program: &str, name: &str) -> Command {
        command(program, self.source(name, "lua"))
    }

    fn c(&self, name: &str) -> Result<Command> {
        let program = self.scratch.join(name);
        run(command("cc", self.source(name, "c")).args(["-O2", "-o"]).arg(&program))?;
        Ok(Command::new(program))
    }

    fn report(&self) -> Result<()> {
        println!("{:24}{:^36}{:^18}", "", "wall time against", "CPU time against");
        print!("{:15}{:>9}", "workload", "mjvm ms");
        ["C", "LuaJIT", "Lua", "fast", "C", "LuaJIT"].iter().for_each(|peer| print!("{peer:>9}"));
        println!();
        let rows = WORKLOADS.iter().map(|name| self.workload(name)).collect::<Result<Vec<_>>>()?;
        let product = |column: usize| rows.iter().map(|row| row[column]).product::<f64>();
        let means = std::array::from_fn(|column| product(column).powf(1.0 / rows.len() as f64));
        print_row("geometric mean", means);
        self.workload(PRINTING)?;
        self.short_runs()?;
        self.start_up()
    }

    /// Prints and returns our time and its ratios.
    fn workload(&self, name: &str) -> Result<[f64; 7]> {
        // Output too long to keep in a file must equal that of the C program.
        let expected = match self.source(name, "out") {
            file if file.exists() => fs::read(file)?,
            _ => run(&mut self.c(name)?)?.stdout,
        };
        let is_right = |output: &Output| output.status.success() && output.stdout == expected;
        let mut compilers = [self.mjvm(name, "native")?, self.c(name)?, self.lua("luajit", name)];
        let [Times { wall, cpu }, c, jit] = best_of(RUNS, &mut compilers, is_right)?;
        let mut interpreters = [self.lua("lua5.4", name), self.mjvm(name, "fast")?];
        let [lua, fast] = best_of(INTERPRETER_RUNS, &mut interpreters, is_right)?;
        let row = [
            wall,
            wall / c.wall,
            wall / jit.wall,
            wall / lua.wall,
            wall / fast.wall,
            cpu / c.cpu,
            cpu / jit.cpu,
        ];
        print_row(name, row);
        Ok(row)
    }

    /// Finds the most that the native engine loses on a run too short to repay compiling.
    fn short_runs(&self) -> Result<()> {
        let (mut wall, mut cpu) = (f64::MIN, f64::MIN);
        for name in WORKLOADS {
            for steps in SHORT_RUNS {
                let mut commands = [self.mjvm(name, "native")?, self.mjvm(name, "fast")?];
                for command in &mut commands {
                    command.args(["--max-steps", &steps.to_string()]);
                }
                let is_stopped = |output: &Output| {
                    String::from_utf8_lossy(&output.stderr).contains("step limit")
                };
                let [native, fast] = best_of(RUNS, &mut commands, is_stopped)?;
                (wall, cpu) = (wall.max(native.wall - fast.wall), cpu.max(native.cpu - fast.cpu));
            }
        }
        println!(
            "\nshort runs: at most {wall:.2} ms more than the fast engine, {cpu:.2} ms of CPU time"
        );
        Ok(())
    }

    fn start_up(&self) -> Result<()> {
        let mut commands = [self.mjvm("empty", "native")?, self.lua("lua5.4", "empty")];
        let is_silent = |output: &Output| output.status.success() && output.stdout.is_empty();
        let [mjvm, lua] = best_of(START_UP_RUNS, &mut commands, is_silent)?.map(|times| times.wall);
        println!("start-up time: mjvm {mjvm:.2} ms, Lua {lua:.2} ms, ratio {:.2}", mjvm / lua);
        let (mjvm, lua) = (peak_kilobytes(&commands[0])?, peak_kilobytes(&commands[1])?);
        println!("start-up memory: mjvm {mjvm} kB, Lua {lua} kB");
        Ok(())
    }
}

fn print_row(name: &str, [milliseconds, ratios @ ..]: [f64; 7]) {
    print!("{name:15}{milliseconds:9.1}");
    ratios.iter().for_each(|ratio| print!("{ratio:9.2}"));
    println!();
}

fn command(program: impl AsRef<OsStr>, file: PathBuf) -> Command {
    let mut command = Command::new(program);
    command.arg(file);
    command
}

fn peak_kilobytes(measured: &Command) -> Result<u64> {
    let mut time = Command::new("time");
    time.args(["-f", "%M"]).arg(measured.get_program()).args(measured.get_args());
    Ok(String::from_utf8(run(&mut time)?.stderr)?.trim().parse()?)
}
