package text

import (
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func asUTF16(s string, bigEndian bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestDecodeGivesTheSameTextHoweverItWasSaved(t *testing.T) {
	const want = "a: café\nb: 1\n"
	for name, saved := range map[string]string{
		"clean":             want,
		"byte-order mark":   byteOrderMark + want,
		"UTF-16":            asUTF16(byteOrderMark+want, false),
		"big-endian UTF-16": asUTF16(byteOrderMark+want, true),
		"unmarked UTF-16":   asUTF16(want, false),
		"Windows line ends": "a: café\r\nb: 1\r\n",
		"Mac line ends":     "a: café\rb: 1\r",
		"no-break spaces":   "a:\u00a0café\nb:\u202f1\n",
	} {
		if got, warning, err := Decode([]byte(saved)); got != want || warning != "" || err != nil {
			t.Errorf("%s: got %q, %q, %v", name, got, warning, err)
		}
	}
}

func TestDecodeWarnsWhenItGuessesACodePage(t *testing.T) {
	got, warning, err := Decode([]byte("a: é\nb: caf\xe9 \x80\n"))
	if got != "a: é\nb: café €\n" || !strings.Contains(warning, "line 2") || err != nil {
		t.Errorf("got %q, %q, %v", got, warning, err)
	}
}

func TestDecodeKeepsLineNumbersInsideAFence(t *testing.T) {
	if got, _, _ := Decode([]byte("\n```yaml\na: 1\n```\n")); got != "\n\na: 1\n" {
		t.Errorf("got %q", got)
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	for data, want := range map[string]string{"": "empty", " \n": "empty", "PK\x03\x04": "spreadsheet", "\x89PNG\x00\x00": "not text"} {
		if _, _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestStream(t *testing.T) {
	for _, saved := range []string{"{}é", byteOrderMark + "{}é", asUTF16(byteOrderMark+"{}é", false)} {
		if got, err := io.ReadAll(Stream(strings.NewReader(saved))); string(got) != "{}é" || err != nil {
			t.Errorf("%q: got %q, %v", saved, got, err)
		}
	}
}

func TestReadAllStopsAtTheLimit(t *testing.T) {
	if data, err := ReadAll(strings.NewReader("12345"), 5); len(data) != 5 || err != nil {
		t.Errorf("at the limit: got %q, %v", data, err)
	}
	if _, err := ReadAll(strings.NewReader("123456"), 5); err == nil {
		t.Error("past the limit: no error")
	}
}

func TestNumber(t *testing.T) {
	for s, want := range map[string]float64{"1": 1, " +2.5 ": 2.5, "−3e-1": -0.3, "１２．５": 12.5, "010": 10, ".5": 0.5} {
		if got, err := Number(s); got != want || err != nil {
			t.Errorf("%q: got %v, %v", s, got, err)
		}
	}
	for s, want := range map[string]string{
		"": "nothing", "NaN": "finite", ".inf": "finite", "1e999": "finite", "0x1p2": "finite",
		"1,5": "decimal point", "90°": "radians", "(3)": "minus sign", "3-": "minus sign",
	} {
		if _, err := Number(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", s, err, want)
		}
	}
}

func TestFormatNumberReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))
		if got, err := Number(FormatNumber(v)); got != v || err != nil {
			t.Fatalf("%v came back as %v, %v", v, got, err)
		}
	}
	if got := FormatNumber(1e-9); got != "1.0e-09" {
		t.Errorf("YAML 1.1 takes %s for a string", got)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"x", "yaw", "obstacles", "center"}
	for word, want := range map[string]string{
		"obstacels": `did you mean "obstacles"?`,
		"Centre":    `did you mean "center"?`,
		"z":         "expected x, yaw, obstacles or center",
		"weather":   "expected x, yaw, obstacles or center",
	} {
		if got := Suggest(word, known); got != want {
			t.Errorf("%s: got %s", word, got)
		}
	}
}

func TestErrorIsOneSafeLine(t *testing.T) {
	e := &Error{File: "a.yaml", Line: 3, Path: "name", Message: "x\x1b[2J\ny\u202ez\u009b"}
	if got, want := e.Error(), "a.yaml:3: name: x�[2J y�z�"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("```\na\xe9\r\n```"))
	f.Add([]byte(asUTF16(byteOrderMark+"a: 1", true)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, _, err := Decode(data); err == nil && (!utf8.ValidString(got) || strings.ContainsAny(got, "\r\x00")) {
			t.Errorf("got %q", got)
		}
	})
}
