//! Times `mjvm` against Lua 5.4 and C at -O2 on the same work, and checks every output.
//!
//! From the repository's root; it needs `lua5.4`, `cc`, and GNU `time` for the memory figure:
//!
//! ```sh
//! cargo run --release --manifest-path examples/bench/Cargo.toml -p vm-bench
//! ```

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};
use std::time::{Duration, Instant};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const WORKLOADS: [&str; 6] = ["fib", "matmul", "search_tree", "sieve", "shapes", "table"];
const LUA: &str = "lua5.4";
/// The best of this many runs counts.
const RUNS: usize = 5;
const START_UP_RUNS: usize = 200;

fn main() -> ExitCode {
    match Bench::build().and_then(|bench| bench.speed().and_then(|()| bench.start_up())) {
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
    fn mjvm(&self, name: &str) -> Result<Command> {
        let object = self.scratch.join(name).with_extension("obj");
        run(command(self.tools.join("mjc"), self.source(name, "mj")).arg("-o").arg(&object))?;
        Ok(command(self.tools.join("mjvm"), object))
    }

    fn lua(&self, name: &str) -> Command {
        command(LUA, self.source(name, "lua"))
    }

    fn c(&self, name: &str) -> Result<Command> {
        let program = self.scratch.join(name);
        run(command("cc", self.source(name, "c")).args(["-O2", "-o"]).arg(&program))?;
        Ok(Command::new(program))
    }

    fn speed(&self) -> Result<()> {
        println!("workload        mjvm ms    Lua ms      C ms  mjvm/Lua    mjvm/C");
        let (mut lua_product, mut c_product) = (1.0, 1.0);
        for name in WORKLOADS {
            let mut commands = [self.mjvm(name)?, self.lua(name), self.c(name)?];
            // Output too long to keep in a file must equal that of the C program.
            let expected = match self.source(name, "out") {
                file if file.exists() => fs::read(file)?,
                _ => run(&mut commands[2])?.stdout,
            };
            let [mjvm, lua, c] = best_milliseconds(&mut commands, &expected, RUNS)?;
            let (to_lua, to_c) = (mjvm / lua, mjvm / c);
            println!("{name:<13}{mjvm:10.1}{lua:10.1}{c:10.1}{to_lua:10.2}{to_c:10.2}");
            lua_product *= to_lua;
            c_product *= to_c;
        }
        let mean = |product: f64| product.powf(1.0 / WORKLOADS.len() as f64);
        println!("{:<43}{:10.2}{:10.2}", "geometric mean", mean(lua_product), mean(c_product));
        Ok(())
    }

    fn start_up(&self) -> Result<()> {
        let mut commands = [self.mjvm("empty")?, self.lua("empty")];
        let [mjvm, lua] = best_milliseconds(&mut commands, b"", START_UP_RUNS)?;
        println!("\nstart-up time: mjvm {mjvm:.2} ms, Lua {lua:.2} ms, ratio {:.2}", mjvm / lua);
        let (mjvm, lua) = (peak_kilobytes(&commands[0])?, peak_kilobytes(&commands[1])?);
        println!("start-up memory: mjvm {mjvm} kB, Lua {lua} kB");
        Ok(())
    }
}

fn command(program: impl AsRef<OsStr>, file: PathBuf) -> Command {
    let mut command = Command::new(program);
    command.arg(file);
    command
}

fn run(command: &mut Command) -> Result<Output> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(output)
}

/// The commands take turns, so that a busy moment does not fall on one alone.
fn best_milliseconds<const N: usize>(
    commands: &mut [Command; N],
    expected: &[u8],
    runs: usize,
) -> Result<[f64; N]> {
    let mut best = [Duration::MAX; N];
    for _ in 0..runs {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let start = Instant::now();
            let output = run(command)?;
            *best = start.elapsed().min(*best);
            if output.stdout != expected {
                return Err(format!("{command:?} printed the wrong output").into());
            }
        }
    }
    Ok(best.map(|time| time.as_secs_f64() * 1000.0))
}

fn peak_kilobytes(measured: &Command) -> Result<u64> {
    let mut time = Command::new("time");
    time.args(["-f", "%M"]).arg(measured.get_program()).args(measured.get_args());
    Ok(String::from_utf8(run(&mut time)?.stderr)?.trim().parse()?)
}
