% Balanced truncation by btamodred of Octave's control package, which calls SLICOT.
% Usage: peer.m version | peer.m truncation INPUT.mat OUTPUT.mat
pkg load control
args = argv();

function bytes = peak_bytes()
  bytes = "null";
  if exist("/proc/self/status", "file")
    kilobytes = regexp(fileread("/proc/self/status"), 'VmHWM:\s*(\d+)', "tokens", "once"){1};
    bytes = sprintf("%d", 1024 * str2double(kilobytes));
  end
end

function again = calls_again(seconds, job)
  if numel(seconds) < job.counted
    again = sum(seconds) < job.longSeconds;
  else
    again = sum(seconds) < job.warmSeconds && numel(seconds) < job.mostCalls;
  end
end

function text = list(values)
  text = sprintf("%.9g,", values)(1:end - 1);
end

if strcmp(args{1}, "version")
  blas = regexprep(version("-blas"), '.*config: |NO_\w+ |DYNAMIC_ARCH | MAX_THREADS.*', "");
  printf("Octave %s with control %s on %s\n", version(), pkg("list", "control"){1}.version, blas);
  return
end

job = load(args{2});
system = ss(full(job.A), full(job.B), full(job.C), full(job.D));
% The square-root method without balancing-free projection is the faster of the two.
options = {"method", "sr"};
if isfield(job, "weightA")
  weight = ss(job.weightA, job.weightB, job.weightC, job.weightD);
  options = [options, {"left", weight, "right", weight}];
end

seconds = cpu_seconds = [];
while calls_again(seconds, job)
  cpu_start = cputime();
  start = tic();
  reduced = btamodred(system, job.order, options{:});
  seconds(end + 1) = toc(start);
  cpu_seconds(end + 1) = cputime() - cpu_start;
  if numel(seconds) == 1
    peak = peak_bytes();
  end
end

[A, B, C, D] = ssdata(reduced);
save("-v6", args{3}, "A", "B", "C", "D");
printf('{"seconds":[%s],"cpuSeconds":[%s],"peakBytes":%s}\n', list(seconds), list(cpu_seconds), peak);
