import type { Reporter, TestCase, TestModule, TestSuite, Vitest } from "vitest/node";

function missingPackages(task: TestCase | TestSuite | TestModule): string[] {
  const own = (task.meta() as { missingPackages?: string }).missingPackages?.split(" ") ?? [];
  return task.type === "module" ? own : [...own, ...missingPackages(task.parent)];
}

function describeLeftOut(tests: TestCase[]) {
  const perFile = new Map<string, number>();
  for (const { module } of tests) perFile.set(module.relativeModuleId, (perFile.get(module.relativeModuleId) ?? 0) + 1);
  return [
    `Left out ${tests.length} tests that need a program which is not installed:`,
    ...[...perFile].map(([file, count]) => `  ${file}: ${count}`),
    "To run them on Debian or Ubuntu:",
    `  sudo apt-get install ${[...new Set(tests.flatMap(missingPackages))].join(" ")}`,
  ].join("\n");
}

/** Ends a run by saying what was left out and how many tests passed. With `CI` set, a test that did not run fails. */
export default class SummaryReporter implements Reporter {
  private vitest!: Vitest;

  onInit(vitest: Vitest) {
    this.vitest = vitest;
  }

  onTestRunEnd(modules: readonly TestModule[], unhandledErrors: readonly unknown[]) {
    const log = (text: string) => this.vitest.logger.log(text);
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const count = (state: string) => tests.filter((test) => test.result().state === state).length;
    const notRun = tests.filter((test) => !["passed", "failed"].includes(test.result().state));
    const leftOut = notRun.filter((test) => missingPackages(test).length > 0);
    if (leftOut.length > 0) log(`${describeLeftOut(leftOut)}\n`);

    const suites = modules.flatMap((module) => [module, ...module.children.allSuites()]);
    let failed = count("failed") + suites.filter((suite) => suite.errors().length > 0).length + unhandledErrors.length;
    if (process.env.CI && notRun.length > 0) {
      log(`CI is set, so these ${notRun.length} tests fail for not having run:`);
      for (const test of notRun) log(`  ${test.module.relativeModuleId} > ${test.fullName}`);
      failed += notRun.length;
      process.exitCode = 1;
    }
    log(`${count("passed")} passed, ${failed} failed`);
  }
}
