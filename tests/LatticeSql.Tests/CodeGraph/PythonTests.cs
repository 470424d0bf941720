namespace LatticeSql.Tests.CodeGraph;

public sealed class PythonTests
{
    [Fact]
    public Task Imports_of_every_form_lead_to_the_right_file() => Codebase.AssertEdgesAsync(
        """
        == src/shop/__init__.py
        from .cart import total as sum_up
        from . import tax
        == src/shop/cart.py
        from .tax import *
        def total(): rate(); hidden()
        def loads(): pass
        == src/shop/tax.py
        __all__ = ["rate"]
        def rate(): pass
        def hidden(): pass
        == src/shop/deep/json.py
        def loads(): pass
        == src/shop/deep/far.py
        import json
        from ..cart import total
        def go(): total(); json.loads("1")
        == src/app.py
        import json, shop.deep.far
        import shop.tax as t
        from shop import sum_up, tax
        from json import loads
        def a(): sum_up()
        def b(): t.rate(); tax.hidden()
        def c(): shop.deep.far.go(); json.loads(""); loads("")
        a()
        """,
        "shop.",
        "cart.total>tax.rate deep.far.go>cart.total app.a>cart.total app.b>tax.rate app.b>tax.hidden " +
            "app.c>deep.far.go app>app.a");

    [Fact]
    public Task Names_follow_scopes_and_the_order_of_assignments() => AssertAsync(
        """
        def one(): pass
        def two(): pass
        def three(): pass
        def shadowed(one): one()
        def last():
            f = one
            f = two
            f()
        def branches(c):
            f = one
            if c:
                f = two
            else:
                f()
        def looped(c):
            f = one
            while c:
                f()
                f = three
        def unpacked():
            a, (b, *rest), c = one, (two, three, one), two
            b(); rest[0]()
        def outer():
            def one(): pass
            def inner(): one()
            return [two for two in (three,)], two()
        hook = None
        def install():
            global hook
            hook = three
        def fire(): hook()
        """,
        """
        last>two branches>one looped>one looped>three unpacked>two unpacked>three outer.inner>outer.one outer>two
        fire>three
        """);

    [Fact]
    public Task Methods_follow_self_super_and_the_order_of_bases() => AssertAsync(
        """
        class A:
            def __init__(self): self.step()
            def step(self): pass
            def only(self): pass
            @classmethod
            def make(cls): return cls()
            @staticmethod
            def plain(): pass
            @property
            def size(self): return B()
        class B(A):
            def step(self): super().step()
        class C(A):
            def step(self): pass
            def only(self): pass
        class D(B, C): pass
        class Bare: pass
        def diamond(d: D): d.only(); d.step()
        def others(): A.make().size.step(); A.plain(); Bare()
        def typed(cs: "list[C]", maybe: C | None):
            for c in cs: c.step()
            maybe.only()
        """,
        """
        A.__init__>A.step A.__init__>B.step A.__init__>C.step:override A.make>A.__init__ A.size>A.__init__
        B.step>A.step B.step>C.step diamond>C.only diamond>B.step others>A.make others>A.size others>B.step
        others>A.plain others>Bare:new typed>C.step typed>B.step:override typed>C.only
        """);

    [Fact]
    public Task Functions_that_are_passed_returned_or_stored_are_followed() => AssertAsync(
        """
        def one(): pass
        def two(): pass
        def apply(x, f=None): f()
        def relay(g): apply(1, f=g)
        def first(): relay(one)
        def same(f): return f
        def second(): same(two)()
        def third(): same(one)
        table = {"a": one, "b": two}
        def pick(key): table[key]()
        def only(): table["b"]()
        def each():
            yield one
        def loop():
            for f in each(): f()
        def mapped(xs): list(map(two, xs)); Thread(target=one)
        def short(): return (lambda f: f())(two)
        def swapped():
            d = {"k": one}
            d["k"] = two
            d["k"]()
        """,
        """
        relay>apply first>relay apply>one first>one:indirect second>same second>two third>same pick>one pick>two
        only>two loop>each loop>one mapped>two mapped>one:indirect short>short.<lambda1> short.<lambda1>>two
        short>two:indirect swapped>two
        """);

    [Fact]
    public Task Decorators_are_calls_and_what_they_return_is_what_is_called() => AssertAsync(
        """
        import functools
        def logged(f):
            @functools.wraps(f)
            def wrapper(*args): return f(*args)
            return wrapper
        registry = []
        def noted(f):
            registry.append(f)
            return f
        @logged
        def a(): pass
        @noted
        def b(): pass
        @functools.cache
        def c(): pass
        def run(): a(); b(); c()
        def fire():
            for f in registry: f()
        """,
        "m>logged m>noted run>logged.wrapper logged.wrapper>a run>a:indirect run>b run>c fire>b");

    [Fact]
    public Task Objects_keep_what_they_were_made_with_and_special_methods_are_calls() => AssertAsync(
        """
        class Repo:
            def save(self): pass
            def rare_name(self): pass
            def __enter__(self): return self
            def __exit__(self, *a): pass
            def __call__(self): pass
        class Base:
            def __init__(self, repo): self.repo = repo
        class Service(Base):
            def __init__(self, repo): super().__init__(repo)
            def run(self): self.repo.save()
            def on(self, f): self.f = f
            def fire(self): self.f()
        class Oops(Exception):
            def __init__(self): pass
        def wire():
            s = Service(Repo())
            s.on(fail)
        def fail():
            with Repo() as r: r()
            raise Oops
        def unknown(x): x.rare_name(); x.get()
        """,
        """
        Service.__init__>Base.__init__ Service.run>Repo.save Service.fire>fail wire>Service.__init__ wire>Repo:new
        wire>Service.on fail>Repo:new fail>Repo.__enter__ fail>Repo.__exit__ fail>Repo.__call__ fail>Oops.__init__
        unknown>Repo.rare_name:guess
        """);

    [Fact]
    public Task A_handler_reaches_its_dependencies_and_an_alias_gives_its_type() => AssertAsync(
        """
        class User:
            def greet(self): pass
        def db(): pass
        def signed_in(session=Depends(db)): pass
        Current = Annotated[User, Depends(signed_in)]
        def page(user: Current, other: Annotated[int, Depends(db)]): user.greet()
        """,
        "signed_in>db:indirect page>signed_in:indirect page>db:indirect page>User.greet");

    private static Task AssertAsync(string source, string edges) =>
        Codebase.AssertEdgesAsync($"== m.py\n{source}", "m.", edges);
}
