namespace LatticeSql.Tests.CodeGraph;

public sealed class EntryPointTests
{
    [Fact]
    public Task Python_frameworks() => AssertAsync(
        """
        == api.py
        from fastapi import APIRouter
        from unittest import mock
        router = APIRouter(prefix="/orders")
        @router.post("/{id}")
        async def pay(): pass
        @mock.patch("/not.a.route")
        def patched(): pass
        == main.py
        import api, celery, fastapi, flask
        app = fastapi.FastAPI()
        app.include_router(api.router, prefix="/v1")
        site, pages = flask.Flask("x"), flask.Blueprint("p", "x", url_prefix="/p")
        @pages.route("/form", methods=["POST", "GET"])
        def form(): pass
        @celery.shared_task
        def nightly(): pass
        @celery.Celery().task(name="mail.send")
        def send(): pass
        == urls.py
        from django.urls import include, path
        urlpatterns = [path("blog/", include("blog"))]
        == blog.py
        from django.urls import path
        from django.views import View
        def index(request): pass
        class Post(View):
            def get(self): pass
        urlpatterns = [path("", index), path("<int:id>/", Post.as_view())]
        """,
        "POST /v1/orders/{id} pay", "ANY /blog index", "GET /blog/<int:id>/ Post.get", "GET|POST /p/form form",
        "TASK nightly",
        "TASK mail.send send");

    [Fact]
    public Task TypeScript_frameworks() => AssertAsync(
        """
        == app/(shop)/api/[id]/route.ts
        const handler = () => {};
        export { handler as DELETE };
        export async function GET() {}
        == cats.ts
        import { Controller, Get } from "@nestjs/common";
        @Controller("cats")
        export class Cats {
          @Get(":id")
          find() {}
        }
        == pages/api/ping.js
        export default function ping() {}
        == routes.js
        import express from "express";
        import axios from "axios";
        export const router = express.Router();
        function list() {}
        router.route("/items").get(list).post((req) => {});
        axios.get("/not/a/route", list);
        == server.js
        const express = require("express");
        const { router } = require("./routes");
        const site = express();
        const inner = express.Router().use(router);
        site.use(express.Router().use("/v2", inner));
        site.put("/plain", async (req, res) => {});
        """,
        "DELETE /api/[id] handler", "GET /api/[id] GET", "GET /cats/:id Cats.find", "ANY /api/ping ping",
        "GET /v2/items list",
        "POST /v2/items <POST /items>", "PUT /plain <PUT /plain>");

    [Fact]
    public Task AspNetCore() => AssertAsync(
        """
        == Orders.cs
        [Route("api/[controller]")]
        class OrdersController { [HttpGet("{id}")] public void Find() { } [HttpPost("/pay")] public void Pay() { } }
        == Program.cs
        var app = WebApplication.Create();
        var admin = app.MapGroup("/admin").RequireAuthorization();
        admin.MapDelete("/all", () => 1);
        app.MapGet("/ping", Ping);
        static string Ping() => "";
        """,
        "GET /api/Orders/{id} OrdersController.Find", "POST /pay OrdersController.Pay",
        "DELETE /admin/all <DELETE /all>",
        "GET /ping Ping");

    private static async Task AssertAsync(string files, params string[] routes)
    {
        await using var code = await Codebase.OpenAsync(files);

        Assert.Equal(
            routes, (await code.Index.OverviewAsync()).Flows.Select(entry => $"{entry.Route} {entry.Symbol.Title}"));
    }
}
