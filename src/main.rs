//! The `packscope` program.

fn main() -> std::process::ExitCode {
    packscope::run_command_line()
}
