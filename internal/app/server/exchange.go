package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"runtime/debug"
	"strconv"
	"sync"

	"github.com/obca/obca/internal/format/text"
	"github.com/obca/obca/scenario"
)

// job is the work of one request. It returns a file, or a value to send as
// JSON. Its error blames the input, unless it is a *problem or the context's.
type job func(ctx context.Context, query url.Values, body []byte) (any, error)

type file struct {
	mediaType string
	content   []byte
}

// problem is the body of every answer but 200.
type problem struct {
	code    int
	Message string `json:"message"`
	Line    int    `json:"line,omitempty"`
	Path    string `json:"path,omitempty"`
}

func (p *problem) Error() string { return p.Message }

func problemf(code int, format string, args ...any) *problem {
	return &problem{code: code, Message: fmt.Sprintf(format, args...)}
}

func asProblem(err error) *problem {
	if p, ok := errors.AsType[*problem](err); ok {
		return p
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) {
		return problemf(http.StatusServiceUnavailable, "the work did not finish within the server's time limit")
	}
	p := problemf(http.StatusBadRequest, "%s", text.Plain(err.Error()))
	if e, ok := errors.AsType[*scenario.Error](err); ok {
		p.Line, p.Path = e.Line, e.Path
	}
	return p
}

// queued runs a job within the server's limits.
func (s *Server) queued(do job) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := s.queue.join(); err != nil {
			discardBody(r)
			refuse(w, err)
			return
		}
		defer s.queue.leave()
		f, err := s.run(do, r, w.Header())
		if err != nil {
			refuse(w, err)
			return
		}
		f.send(w, http.StatusOK)
	})
}

// run holds a slot only for the work, so that a slow client keeps no core idle.
func (s *Server) run(do job, r *http.Request, header http.Header) (f file, err error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return f, fmt.Errorf("the query is malformed: %w", err)
	}
	body, err := readBody(r, s.config.MaxBody)
	if err != nil {
		return f, err
	}
	if err := s.queue.begin(r.Context(), s.config.Timeout); err != nil {
		return f, err
	}
	defer s.queue.end()
	defer func() {
		if cause := recover(); cause != nil {
			s.log.Printf("fault in %s: %v\n%s", r.URL.Path, cause, debug.Stack())
			err = problemf(http.StatusInternalServerError, "the server met a fault of its own, which its log describes")
		}
	}()
	ctx, cancel := context.WithTimeout(r.Context(), s.config.Timeout)
	defer cancel()
	answer, err := do(ctx, query, body)
	if err != nil {
		return f, err
	}
	if l, ok := answer.(labelled); ok {
		header.Set(statusHeader, string(l.status))
		if l.reason != "" {
			header.Set(reasonHeader, string(l.reason))
		}
		return l.file, nil
	}
	return asFile(answer)
}

const statusHeader, reasonHeader = "Obca-Status", "Obca-Reason"

func readBody(r *http.Request, limit int64) ([]byte, error) {
	tooLarge := problemf(http.StatusRequestEntityTooLarge, "the body is larger than this server's limit of %d bytes", limit)
	if r.ContentLength > limit {
		discardBody(r)
		return nil, tooLarge
	}
	if encoding := r.Header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		discardBody(r)
		return nil, fmt.Errorf("the body has the encoding %s: send it uncompressed", text.Quote(encoding))
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, limit+1))
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, problemf(http.StatusRequestTimeout, "the body did not arrive within %v", transferTime)
	case err != nil:
		return nil, fmt.Errorf("the body is incomplete: %w", err)
	case int64(len(body)) > limit:
		discardBody(r)
		return nil, tooLarge
	}
	return body, nil
}

// discardBody lets a client that reads only after it has sent everything see
// the refusal, and not a broken connection.
func discardBody(r *http.Request) {
	if r.Header.Get("Expect") == "" {
		_, _ = io.CopyN(io.Discard, r.Body, 2*scenario.MaxBytes)
	}
}

// document serves a value that is built at the first request for it.
func document[T any](build func() (T, error)) http.Handler {
	once := sync.OnceValues(func() (file, error) {
		value, err := build()
		if err != nil {
			return file{}, problemf(http.StatusInternalServerError, "%v", err)
		}
		return asFile(value)
	})
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if f, err := once(); err != nil {
			refuse(w, err)
		} else {
			f.send(w, http.StatusOK)
		}
	})
}

const jsonType = "application/json"

func asFile(answer any) (file, error) {
	if f, ok := answer.(file); ok {
		return f, nil
	}
	content, err := json.Marshal(answer)
	if err != nil {
		return file{}, problemf(http.StatusInternalServerError, "the answer cannot be written: %v", err)
	}
	return file{jsonType, append(content, '\n')}, nil
}

func (f file) send(w http.ResponseWriter, code int) {
	w.Header().Set("Content-Type", f.mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(f.content)))
	w.WriteHeader(code)
	_, _ = w.Write(f.content) // it fails only if the client has left
}

func refuse(w http.ResponseWriter, err error) {
	p := asProblem(err)
	if p.code == http.StatusTooManyRequests || p.code == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	f, _ := asFile(p) // text and a number always encode
	f.send(w, p.code)
}
