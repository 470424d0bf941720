namespace LatticeSql.Tests.CodeGraph;

public sealed class TypeScriptTests
{
    [Fact]
    public Task Imports_follow_reexports_paths_packages_and_require() => Codebase.AssertEdgesAsync(
        """
        == tsconfig.json
        { "extends": "./tsconfig.base", /* as people write it */ }
        == tsconfig.base.json
        { "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }
        == lib/a.ts
        export function parse() {}
        export default () => {};
        export const arrow = () => {};
        == lib/index.ts
        export * from "./a.js";
        export { default as main } from "./a";
        export * as all from "./a";
        == old.js
        function whole() {}
        module.exports = { whole, short() {} };
        == pkg/package.json
        { "name": "@co/pkg", "main": "dist/index.js" }
        == pkg/src/index.ts
        export function shared() {}
        == use.ts
        import { parse as read, main, all } from "@/index";
        import * as lib from "./lib";
        import { shared } from "@co/pkg";
        import { arrow } from "elsewhere";
        const { whole } = require("./old");
        function one() { read(); main(); shared(); }
        function two() { all.arrow(); JSON.parse(""); whole(); require("./old").short(); }
        function three() { lib.parse(); arrow(); }
        """,
        "use.ts::",
        """
        one>lib/a.ts::parse one>lib/a.ts::default one>pkg/src/index.ts::shared two>lib/a.ts::arrow two>old.js::whole
        two>old.js::short three>lib/a.ts::parse
        """);

    [Fact]
    public Task Methods_follow_this_super_fields_and_declared_types() => AssertAsync(
        """
        interface Store { save(): void; }
        class Disk implements Store { save() {} static open(): Disk { return new Disk(); } }
        class Other { save() {} }
        type Stores = Array<Store>;
        abstract class Base {
          constructor(protected readonly store: Store) {}
          run() { this.step(); }
          abstract step(): void;
          get size() { return 1; }
        }
        class Job extends Base {
          private disk = Disk.open();
          constructor(store: Store) { super(store); }
          step() { super.run(); this.disk.save(); return this.size; }
          tick = () => [1].forEach(() => this.store.save());
        }
        async function all(stores: Stores, load: Promise<Other>, { job }: { job: Job }) {
          stores.map((store) => store.save());
          (await load)?.save();
          job.tick();
        }
        declare type Visit = (other: Other) => Job;
        function walk(visit: Visit) { visit(null).tick(); }
        function typed() { walk((other) => other.save()); }
        """,
        """
        Disk.open>Disk:new Base.run>Base.step Base.run>Job.step Job.constructor>Disk.open
        Job.constructor>Base.constructor Job.step>Base.run Job.step>Disk.save Job.step>Base.size Job.tick>Store.save
        Job.tick>Disk.save all>Store.save all>Disk.save all>Other.save all>Job.tick walk>Job.tick typed>walk
        typed>Other.save
        """);

    [Fact]
    public Task Functions_follow_blocks_objects_arguments_and_components() => AssertAsync(
        """
        function one() {}
        function two() {}
        function blocks(c) { if (c) { const one = two; one(); } }
        function after(c) { if (c) { const one = two; } one(); hoisted(); function hoisted() {} }
        const api = { get() { this.put(); }, put: () => {} };
        function apply(f) { f(); }
        function pass() { apply(one); apply(() => two()); api.get.call(api); setTimeout(api.put); }
        const Button = ({ onClick }) => <b onClick={onClick} />;
        const Page = memo(() => <Button onClick={one} />);
        namespace Util { export function help() { inner(); } function inner() {} }
        function App() { Util.help(); return <Page />; }
        """,
        """
        blocks>two after>one after>after.hoisted api.get>api.put pass>apply apply>one pass>one:indirect pass>two
        pass>api.get pass>api.put:indirect Page>Button Page>one:indirect m.tsx>Page:indirect Util.help>Util.inner
        App>Util.help App>Page
        """);

    private static Task AssertAsync(string source, string edges) =>
        Codebase.AssertEdgesAsync($"== m.tsx\n{source}", "m.tsx::", edges);
}
