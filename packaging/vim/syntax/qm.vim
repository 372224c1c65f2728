" Vim syntax for qm specs. Only the keywords are reserved, so the rest is matched by its place.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax keyword qmStatement param report expect sweep minimize maximize find include route
syntax keyword qmKeyword for in step over where with within if then else and or not
syntax keyword qmConstant true false inf
syntax match qmBlock '\v<%(cluster|queue|network|multiprocessor|chain|pool|class|plot|options)>\ze\s*%(\{|\k|$)'
syntax match qmKey '\v%(^|[{;])@1<=\s*\k+\ze%(\(\k+\))?\s*\=\=@!' contains=qmStatement
syntax match qmFunction '\v<%(min|max|sum|len|abs|floor|ceil|round|mod|sqrt|exp|log|binomial)\ze\('
syntax match qmFunction '\v<%(P|variance|quantile|service_level|global|line|ring)\ze\('
syntax match qmFunction '\v<%(exponential|deterministic|erlang|gamma|lognormal|hyperexponential)\ze\('
syntax match qmFunction '\v<%(pareto|weibull|uniform|empirical)\ze\('
syntax match qmNumber '\v%(<\d[0-9_]*%(\.\d[0-9_]*)?|\.@1<!\.\d[0-9_]*)%(e[-+]?\d+)?\%?' nextgroup=qmUnit skipwhite
syntax match qmUnit '\v/?%(ns|us|µs|ms|s|secs?|seconds?|mins?|minutes?|h|hours?|days?)>' contained
syntax region qmString start='"' skip='\\[\\"]' end='"' oneline
syntax match qmComment '\v%(#|//).*' contains=@Spell

highlight default link qmStatement Statement
highlight default link qmKeyword Keyword
highlight default link qmConstant Constant
highlight default link qmBlock Structure
highlight default link qmKey Identifier
highlight default link qmFunction Function
highlight default link qmNumber Number
highlight default link qmUnit Special
highlight default link qmString String
highlight default link qmComment Comment

let b:current_syntax = 'qm'
