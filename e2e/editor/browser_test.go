package editor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/obca/obca/internal/app/server"
)

// patience bounds every wait for the page.
const patience = 30 * time.Second

func findBrowser() (string, error) {
	if named := os.Getenv("OBCA_BROWSER"); named != "" {
		return exec.LookPath(named)
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no Chromium or Chrome on the PATH, and OBCA_BROWSER is not set")
}

func TestMain(m *testing.M) {
	code := m.Run()
	if _, err := findBrowser(); err != nil && code == 0 {
		// The last line is the only output of a passing package that go test ./... lets through.
		fmt.Printf("skipped the editor's browser tests: %v\ntesting: warning: no tests to run\n", err)
	}
	os.Exit(code)
}

func startBrowser(t *testing.T) context.Context {
	path, err := findBrowser()
	if err != nil && os.Getenv("OBCA_REQUIRE_BROWSER") == "1" {
		t.Fatalf("a browser is required: %v", err)
	}
	if err != nil {
		t.Skipf("the editor is not tested: %v", err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.WindowSize(1366, 860), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(func() {
		closeBrowser()
		release()
	})
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	return browser
}

// tab shows the editor of a server of its own.
type tab struct {
	*testing.T
	ctx context.Context
}

// openTab fails the test if the page throws, or breaks its content policy.
func openTab(t *testing.T, browser context.Context, token string, opening ...byte) tab {
	s, err := server.Listen(server.Config{Address: "127.0.0.1:0", Token: token, Opening: opening, Timeout: patience})
	if err != nil {
		t.Fatal(err)
	}
	served := make(chan error, 1)
	go func() { served <- s.Serve(t.Context()) }()
	ctx, closeTab := chromedp.NewContext(browser)
	p := tab{t, ctx}
	t.Cleanup(func() {
		defer closeTab()
		if err := <-served; err != nil {
			t.Error(err)
		}
		if faults := read[[]string](p, "window.faults ?? []"); len(faults) > 0 {
			t.Errorf("the page reported %q", faults)
		}
	})
	p.do(chromedp.Navigate(s.URL()))
	p.run(`window.faults = [];
		for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation']) {
			addEventListener(type, (e) => faults.push(String(e.message ?? e.reason ?? e.violatedDirective)));
		}`)
	if token == "" {
		p.settle()
	}
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

// read evaluates an expression, in which state is the page's and $ finds an element.
func read[T any](p tab, expression string) T {
	p.Helper()
	script := `import('./editor/page/store.js').then(async ({ state }) => { const $ = (s) => document.querySelector(s); return ` + expression + ` })`
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p tab) run(statements string) {
	p.Helper()
	read[bool](p, "(() => {"+statements+"; return true })()")
}

// await waits until a condition holds.
func (p tab) await(condition string) {
	p.Helper()
	for deadline := time.Now().Add(patience); !read[bool](p, "Boolean("+condition+")"); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("never true: %s\nThe page says: %s", condition, read[string](p, "document.body.innerText"))
		}
	}
}

// settle waits until the page shows the plan of the current scenario.
func (p tab) settle() {
	p.Helper()
	p.await("state.plan?.scenario === state.scenario && !state.planning && await new Promise(requestAnimationFrame)")
}

func (p tab) click(selector string) {
	p.Helper()
	p.await(fmt.Sprintf("$(%q)?.checkVisibility()", selector))
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p tab) fill(selector, value string) {
	p.Helper()
	p.await(fmt.Sprintf("$(%q)", selector))
	p.run(fmt.Sprintf("const e = $(%q); e.value = %q; for (const type of ['input', 'change']) e.dispatchEvent(new Event(type))", selector, value))
}

func (p tab) loadExample(name, titleWord string) {
	p.Helper()
	p.fill("#examples", name)
	p.await(fmt.Sprintf("$('#title').textContent.includes(%q)", titleWord))
	p.settle()
}

// dropFile drags files onto the page from outside, given each one's name and then its content.
func (p tab) dropFile(namesAndContents ...string) {
	p.Helper()
	var paths []string
	for file := range slices.Chunk(namesAndContents, 2) {
		paths = append(paths, filepath.Join(p.TempDir(), file[0]))
		if err := os.WriteFile(paths[len(paths)-1], []byte(file[1]), 0o600); err != nil {
			p.Fatal(err)
		}
	}
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "dragOver", "dragOver", "drop"} {
		if _, err := chromedp.Call(p.ctx, input.DispatchDragEvent, input.DispatchDragEventParams{Type: step, X: 400, Y: 300, Data: data}); err != nil {
			p.Fatal(err)
		}
	}
}

// pixel is a place in the window.
type pixel struct{ X, Y float64 }

// at finds a point of the scene, given as an expression in which view is the stage's.
func (p tab) at(point string) pixel {
	p.Helper()
	return read[pixel](p, `import('./editor/page/stage.js').then(async ({ stage, currentView }) => {
		const view = currentView(), [x, y] = view.project(`+point+`), box = stage.getBoundingClientRect();
		return { X: box.left + x, Y: box.top + y };
	})`)
}

func (p tab) handle(item, role string) pixel {
	p.Helper()
	return p.at(fmt.Sprintf("(await import('./editor/page/handles.js')).handlesOf(view).find((h) => h.item == %q && h.role === %q).at", item, role))
}

func (p tab) mouse(event input.DispatchMouseEventType, at pixel) {
	p.Helper()
	p.do(chromedp.MouseEvent(event, at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

// hold drags, and keeps the button down.
func (p tab) hold(from, to pixel) {
	p.Helper()
	p.mouse(chromedp.MousePressed, from)
	p.mouse(chromedp.MouseMoved, pixel{(from.X + to.X) / 2, (from.Y + to.Y) / 2})
	p.mouse(chromedp.MouseMoved, to)
}

func (p tab) drag(from, to pixel) {
	p.Helper()
	p.hold(from, to)
	p.mouse(chromedp.MouseReleased, to)
}
