package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// completeFiles completes the names of files with the given extensions.
func completeFiles(extensions ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt)
}

// completeFlag panics if the flag does not exist, which every test of the command would show.
func completeFlag(cmd *cobra.Command, flag string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, complete); err != nil {
		panic(err)
	}
}

// trimCompletions keeps the shell from offering files for a number, and anything after the last argument.
func trimCompletions(cmd *cobra.Command) {
	trimFlag := func(f *pflag.Flag) {
		if _, has := cmd.GetFlagCompletionFunc(f.Name); !has && !strings.HasPrefix(f.Value.Type(), "string") && f.NoOptDefVal == "" {
			completeFlag(cmd, f.Name, cobra.NoFileCompletions)
		}
	}
	cmd.Flags().VisitAll(trimFlag)
	cmd.PersistentFlags().VisitAll(trimFlag)
	for _, sub := range cmd.Commands() {
		trimCompletions(sub)
	}
	complete := cmd.ValidArgsFunction
	if strings.HasSuffix(cmd.Use, "...") {
		return
	}
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if complete == nil || len(args) >= len(strings.Fields(cmd.Use)[1:]) {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return complete(cmd, args, typed)
	}
}
