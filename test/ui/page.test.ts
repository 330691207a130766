import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasBrowser, openBrowser } from "../support/browser.js";
import { inProject, workshop } from "../support/command.js";
import { block, textStl } from "../support/models.js";
import { png, shaded } from "../support/pictures.js";
import { svgText } from "../support/shapes.js";
import { startWorkbench } from "../support/workbench.js";

const HOSTILE = "<img src=x onerror=document.title='ran'>";
/** A plate with a round recess, in one path; and a mark with a hostile name. */
const PLATE = svgText(
  `<path fill-rule="evenodd" d="M10 10H70V50H10Z M50 30a10 10 0 0 0 -20 0a10 10 0 0 0 20 0Z"/><path id="${HOSTILE.replace("<", "&lt;")}" stroke="red" d="M15 15h5"/>`,
);

async function openPage(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(90_000);
  const pageErrors = [];
  page.on("pageerror", (error) => pageErrors.push(error.message));
  page.on("request", (request) => request.url().startsWith(new URL(address).origin) || pageErrors.push(request.url()));
  await page.goto(address);
  const button = (name) => page.getByRole("button", { name, exact: true });
  const field = (name) => page.getByLabel(name, { exact: true });
  const drop = async (name, text) => {
    await page.getByRole("main").waitFor();
    const dataTransfer = await page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Array.isArray(file.text) ? Uint8Array.from(file.text) : file.text], file.name));
        return transfer;
      },
      { name, text },
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
  };
  /** Converts a point in the program's coordinates to a position on the screen. */
  const onScreen = (x, y) =>
    page.locator(".toolpaths").evaluate(
      async (group, p) => {
        // The view is fitted again in the frame after its warnings change, and drawn in the next.
        for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
        return new DOMPoint(p.x, p.y).matrixTransform(group.getScreenCTM()).toJSON();
      },
      { x, y },
    );
  const clickAt = async (x, y) => page.mouse.click(...Object.values(await onScreen(x, y)).slice(0, 2));
  return {
    page,
    pageErrors,
    button,
    field,
    drop,
    onScreen,
    clickAt,
    verified: () => page.getByText("✓ Verified").waitFor(),
  };
}

describe.skipIf(!hasBrowser)("the workbench in Chromium", () => {
  test("a dropped model is shown, roughed and finished, and can be turned over", async () => {
    const [{ address }, browser] = await Promise.all([startWorkbench(workshop()), openBrowser()]);
    const { page, pageErrors, field, drop, verified } = await openPage(browser, address);
    await drop("steps.stl", textStl([...block(0, 0, 0, 30, 20, 2), ...block(0, 0, 2, 10, 20, 4)]));
    await verified();
    expect(await page.locator(".size b").textContent()).toBe("30 × 20 × 4 mm");
    expect(await page.locator(".card .title").allTextContents()).toEqual(["1 3D rough", "2 3D finishthe model · ball"]);
    expect(await page.locator(".plan image").getAttribute("href")).toMatch(/^data:image\/png/);
    await field("Axis up").selectOption("-z");
    await page.getByText(/does not get below the model's top anywhere; “Margin” lets it go round/).waitFor();
    expect(pageErrors).toEqual([]);
  });

  test("a dropped picture is shown and traced, and takes a width", async () => {
    const [{ address }, browser] = await Promise.all([startWorkbench(workshop()), openBrowser()]);
    const { page, pageErrors, field, drop } = await openPage(browser, address);
    await drop("ring.png", [
      ...png(
        80,
        60,
        shaded(60, (x, y) => Math.abs(Math.hypot(x - 40, y - 30) - 20) < 6),
      ),
    ]);
    await field("Width").fill("120");
    await page.getByText("120 × 90 mm").waitFor();
    expect(await page.locator(".plan image").getAttribute("href")).toMatch(/^data:image\/png/);
    expect(await page.locator(".plan .shape").count()).toBe(2);
    await field("Invert").selectOption("true");
    await page.locator(".plan .shape").nth(2).waitFor({ state: "attached" });
    expect(pageErrors).toEqual([]);
  });

  test("a laser fill moves the job to a laser, and a picture there is shown, burnt and previewed", async () => {
    const [{ address }, browser] = await Promise.all([startWorkbench(workshop()), openBrowser()]);
    const { page, pageErrors, button, field, drop, verified } = await openPage(browser, address);
    await drop("plate.svg", PLATE);
    await verified();
    await field("Cut").selectOption("fill");
    await field("Crosshatch").waitFor();
    await page.locator(".toolpaths:not(.stale) .dense").waitFor();
    expect(await field("Machine").inputValue()).toBe("grbl-laser");
    await drop("moonrise.png", [...readFileSync(inProject("toolpaths/moonrise.png"))]);
    await field("Tones").selectOption("dither");
    await field("Stepover").fill("0.5");
    await verified();
    expect(await page.locator(".plan image").getAttribute("href")).toMatch(/^data:image\/png/);
    await button("Preview →").click();
    await page.getByText("No problems found").waitFor();
    expect(pageErrors).toEqual([]);
  });

  test("a risk replaces Verified, in the design and in the preview, until it is dealt with", async () => {
    const [{ address }, browser] = await Promise.all([startWorkbench(workshop()), openBrowser()]);
    const { page, pageErrors, button, field, drop, verified } = await openPage(browser, address);
    await drop("plate.svg", PLATE);
    await verified();
    await field("Thickness").fill("6");
    await field("Depth").fill("through");
    await page.getByText("Check 1 risk").waitFor();
    await button("Accept").click();
    await verified();
    await button("Accepted; undo").click();
    await button("Preview →").click();
    await page.getByText("1 risk to check").waitFor();
    expect(await page.getByText("No problems found").count()).toBe(0);
    expect(pageErrors).toEqual([]);
  });

  test("from a dropped drawing, through a pocket and a tabbed profile, to a finished run", async () => {
    const shop = workshop();
    const [{ address }, browser] = await Promise.all([startWorkbench(shop), openBrowser()]);
    const { page, pageErrors, button, field, drop, onScreen, clickAt, verified } = await openPage(browser, address);
    await drop("plate.svg", PLATE);
    await verified();
    expect(await page.locator(".size b").textContent()).toBe("60 × 40 mm");
    expect(await page.locator(".chips").textContent()).toContain(HOSTILE);

    await clickAt(30, 0);
    await field("Tabs").fill("3");
    await button("+ Add").click();
    await button("Pocket").click();
    await page.getByText(/^Check \d risks?$/).waitFor();
    await clickAt(40, 20);
    await field("Tool").selectOption({ label: "New tool…" });
    await field("Depth").fill("-1");
    expect(await page.locator(".field [role=alert]").textContent()).toBe("must be at least 0.001, not -1");
    await field("Depth").fill("1/16in");
    await button("Move operation 2 up").click();
    await page.getByRole("button", { name: /Profile outside/, expanded: false }).click();
    await verified();

    await button("Tab 1").hover();
    await page.mouse.down();
    const target = await onScreen(22, 42);
    await page.mouse.move(target.x, target.y, { steps: 3 });
    await page.mouse.up();
    await field("Feed").fill("1234");
    await page.keyboard.press("Control+z");
    await verified();

    await page.reload();
    await verified();
    expect(await field("Feed").inputValue()).toBe("");
    await button("Redo").click();
    expect(await field("Feed").inputValue()).toBe("1234");
    await button("Save").click();
    await button("Saved").waitFor();
    const { operations } = JSON.parse(shop.read("plate.job.json"));
    expect(operations).toMatchObject([
      { op: "pocket", depth: "1/16in", select: { at: [expect.anything()] } },
      { feed: 1234 },
    ]);
    expect(operations[1].tabAt).toHaveLength(3);
    expect(operations[1].tabAt[0]).toEqual([expect.closeTo(22, 0), expect.closeTo(42, 0)]);
    await verified();
    const [download] = await Promise.all([page.waitForEvent("download"), button("Download G-code").click()]);
    expect(readFileSync(await download.path(), "utf8")).toBe(shop.run("generate", "plate.job.json").stdout);

    await button("Preview").click();
    await page.getByText("No problems found").waitFor();
    await button("Machine").click();
    await field("Runs at").selectOption("100");
    await button("Connect").click();
    await button("Zero all").click();
    await button("Run…").click();
    await button("Start").click();
    await button("Done, go on").click();
    await page.getByText("Put in tool 2, and set Z zero for it").waitFor();
    expect(await page.locator(".callout b").textContent()).toBe("Tool 2: 3.175 mm flat");
    const stop = await button("Stop").boundingBox();
    expect([stop.y >= 0, stop.x + stop.width <= 1280, await page.title(), pageErrors]).toEqual([
      true,
      true,
      "hodocam",
      [],
    ]);

    // The job runs in the server, so another page can find it and finish it.
    await page.close();
    const again = await openPage(browser, address);
    await again.button("Done, go on").click();
    await again.page
      .getByRole("alert")
      .getByText(/^Finished: \d+ lines, ending at .* Z5/)
      .waitFor();
    expect(await again.field("Work Z").textContent()).toBe("5.000");
  }, 300_000);

  test("stock is faced with no drawing: the view holds the stock and the passes, and the job previews and downloads", async () => {
    const shop = workshop();
    const { page, pageErrors, button, field, onScreen, verified } = await openPage(
      await openBrowser(),
      (await startWorkbench(shop)).address,
    );
    await button("Face the stock").click();
    await verified();
    await field("Stock size").fill("120 x 80");
    await page.locator(".dimensions").getByText("120 mm").waitFor();
    await verified();
    const [low, high] = [await onScreen(0, 0), await onScreen(120, 80)];
    const [plan, stock, passes] = await Promise.all(
      [".plan", ".plan .stock", ".plan .centre"].map((part) =>
        page.locator(part).evaluate((element) => element.getBoundingClientRect().toJSON()),
      ),
    );
    expect([stock.left, stock.bottom, stock.right, stock.top]).toEqual(
      [low.x, low.y, high.x, high.y].map((pixels) => expect.closeTo(pixels, 0)),
    );
    for (const sides of [
      [plan.left, passes.left, stock.left, stock.right, passes.right, plan.right],
      [plan.top, passes.top, passes.bottom, plan.bottom],
    ])
      expect(sides).toEqual(sides.toSorted((a, b) => a - b));

    await button("Save").click();
    await button("Saved").waitFor();
    expect(JSON.parse(shop.read("face.job.json"))).toMatchObject({
      stock: { size: [120, 80] },
      operations: [{ op: "face" }],
    });
    const [download] = await Promise.all([page.waitForEvent("download"), button("Download G-code").click()]);
    expect(readFileSync(await download.path(), "utf8")).toBe(shop.run("generate", "face.job.json").stdout);
    await button("Preview").click();
    await page.getByText("No problems found").waitFor();
    expect(pageErrors).toEqual([]);
  });

  test("facing is added before the other operations, and leads to the stock's size if the job has none", async () => {
    const { page, pageErrors, button, field, drop, verified } = await openPage(
      await openBrowser(),
      (await startWorkbench(workshop())).address,
    );
    await drop("lid.svg", svgText('<rect width="40" height="30"/>'));
    await verified();
    await button("+ Add").click();
    await button("Face").click();
    await page.getByText(/needs the size of the stock; set “Stock size”/).waitFor();
    await field("Stock size").and(page.locator(":focus[aria-invalid=true]")).waitFor();
    await page.keyboard.type("60, 50");
    await verified();
    expect(await page.locator(".card .title").allTextContents()).toEqual(["1 Face", "2 Profile outsideall outlines"]);
    expect(await page.locator(".form > .field > label").allTextContents()).toEqual([
      "Cut",
      "Depth",
      "Step down",
      "Stepover",
      "Pass angle",
      "One way",
      "Feed",
      "Plunge",
      "Spindle",
    ]);
    expect([await page.locator(".plan .stock").count(), pageErrors]).toEqual([1, []]);
  });

  test("a bad file is explained, a gap is marked in its place, and other programs' G-code is previewed", async () => {
    const { page, pageErrors, drop, onScreen } = await openPage(
      await openBrowser(),
      (await startWorkbench(workshop())).address,
    );
    await drop("broken.svg", '<svg xmlns="http://www.w3.org/2000/svg">\n<path d="M0 0');
    await page
      .getByRole("status")
      .getByText(/^broken\.svg: line 2/)
      .waitFor();
    await drop("gap.svg", svgText('<path fill="none" stroke="black" d="M20 40H0V0H40V40H21"/>'));
    await page.getByRole("button", { name: /gap of 1 mm is left open; “Join gaps” 1.01 would close it/ }).waitFor();
    await page.locator(".status b").waitFor();
    expect(await page.locator(".mark").count()).toBe(2);
    for (const [hasText, x] of [
      ["A gap of 1 mm", 20.5],
      ["Skipped 1 open path", 20],
    ]) {
      const [place, mark] = [
        await onScreen(x, 0),
        await page.locator(".mark", { hasText }).locator("circle").boundingBox(),
      ];
      expect([mark.x + mark.width / 2, mark.y + mark.height / 2]).toEqual([
        expect.closeTo(place.x, 0),
        expect.closeTo(place.y, 0),
      ]);
    }
    expect(await page.locator(".status b").textContent()).toMatch(/nothing to cut/i);
    expect(await page.locator(".notes ul").textContent()).toContain("use “Cut: Engrave on the line,");
    expect(await page.content()).not.toMatch(/[\ufdd0-\ufdd2]|--join/);
    await drop("other.nc", "G0 Z5\nM3 S9000\nG1 Z-2 F600\nG0 X20\n");
    await page.getByRole("button", { name: /Line 4 a rapid move/ }).waitFor();
    expect(pageErrors).toEqual([]);
  });

  test("a new drawing starts a new job, a file of the job is read again, and undo goes back to the job before", async () => {
    const { page, pageErrors, button, field, drop, verified } = await openPage(
      await openBrowser(),
      (await startWorkbench(workshop())).address,
    );
    const sized = (size) => page.locator(".size b").getByText(size).waitFor();
    await button("sign").click();
    await page.getByText(/In a downloaded file the tool changes are pauses/).waitFor();
    await drop("lid.svg", svgText('<rect width="40" height="30"/>'));
    await sized("40 × 30 mm");
    await field("Depth").fill("7");
    await drop("lid.svg", svgText('<rect width="45" height="30"/>'));
    await sized("45 × 30 mm");
    await verified();
    expect([await field("Job name").inputValue(), await field("Depth").inputValue()]).toEqual(["lid", "7"]);
    await button("Undo").click();
    await button("Undo").click();
    await sized("240 × 130 mm");
    expect([await field("Job name").inputValue(), pageErrors]).toEqual(["sign", []]);
  });

  test("an airfoil starts a wing, and patterns and surfaces have forms", async () => {
    const shop = workshop();
    const { pageErrors, button, field, drop, verified } = await openPage(
      await openBrowser(),
      (await startWorkbench(shop)).address,
    );
    const saved = async (name) => {
      await verified();
      await button("Save").click();
      await button("Saved").waitFor();
      return JSON.parse(shop.read(`${name}.job.json`));
    };
    await button("Unroll a cone").click();
    await field("From").selectOption("polygon");
    await field("Diameter").first().fill("4in");
    expect((await saved("untitled")).patterns).toMatchObject([{ from: { kind: "polygon" }, to: { diameter: "4in" } }]);

    await drop("foil.dat", readFileSync(inProject("toolpaths/naca2412.dat"), "utf8"));
    await field("Spars").pressSequentially("25, 8\n60, 4");
    await field("Other hand").check();
    expect((await saved("foil")).operations).toMatchObject([
      {
        op: "hotwire",
        mirror: true,
        spars: [
          [25, 8],
          [60, 4],
        ],
      },
    ]);

    await button("File").click();
    await button("hyperboloid").click();
    await field("Surface").selectOption("cone");
    await field("Radius").fill("50");
    expect((await saved("hyperboloid")).operations[0].surface).toMatchObject({ kind: "cone", radius: 50 });
    expect(pageErrors).toEqual([]);
  });

  test("an edit to a page that is still loading does not lose the job", async () => {
    const shop = workshop({ "plate.svg": PLATE });
    const { page, field, verified } = await openPage(
      await openBrowser(),
      (await startWorkbench(shop, "plate.svg")).address,
    );
    await verified();
    await page.addInitScript(() => {
      if (sessionStorage.wasHeld) return;
      sessionStorage.wasHeld = true;
      // For one load, the page does not receive the server's welcome message.
      Object.defineProperty(WebSocket.prototype, "onmessage", {
        set() {
          this.addEventListener("message", () => Object.assign(window, { isWelcomed: true }));
        },
      });
    });
    await page.reload();
    await page.waitForFunction(() => window.isWelcomed);
    await field("Job name").fill("early");
    await page.reload();
    await verified();
    expect(await field("Job name").inputValue()).toBe("plate");
  });

  test("a key jogs the machine until it is released, or by a step", async () => {
    const { page, button, field } = await openPage(await openBrowser(), (await startWorkbench(workshop())).address);
    await button("Machine").click();
    await button("Connect").click();
    await button("Machine: Idle").waitFor();
    // A page that stalls ends its jog, so on a busy computer one press may not move it.
    const work = async (axis) => Number(await field(`Work ${axis}`).textContent());
    while ((await work("Y")) === 0) {
      await page.keyboard.press("ArrowUp", { delay: 500 });
      await button("Machine: Idle").waitFor();
    }
    expect([await work("X"), (await work("Y")) > 0]).toEqual([0, true]);

    // The key that follows the choice of a step is a jog, and not another choice.
    await button("0.1").click();
    await page.keyboard.press("ArrowRight");
    await field("Work X").getByText("0.100").waitFor();
  });

  test("a page of another origin cannot open the socket, even with the token; nor can its own without it", async () => {
    const [own, other] = await Promise.all([startWorkbench(workshop()), startWorkbench(workshop())]);
    const page = await (await (await openBrowser()).newContext({ bypassCSP: true })).newPage();
    const opens = (address) =>
      page.evaluate(
        (url) =>
          new Promise((resolve) =>
            Object.assign(new WebSocket(url), { onopen: () => resolve(true), onerror: () => resolve(false) }),
          ),
        address,
      );
    await page.goto(other.address);
    expect([await opens(other.socket), await opens(own.socket)]).toEqual([true, false]);
    await page.goto(own.origin);
    await page.getByText(/Open the whole address/).waitFor();
  });
});
