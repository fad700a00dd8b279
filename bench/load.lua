-- For wrk. Arguments: the body, then the tenant. A response counts only if it is a 200 that holds a job.
local threads = {}
function setup(thread) table.insert(threads, thread) end

local fixed, body, tenant
local sent = 0
failures = 0

function init(args)
  body, tenant = args[1], args[2]
  wrk.method = "POST"
  wrk.headers["x-partifact-tenant"] = tenant
  if not body:find("%d", 1, true) then fixed = wrk.format(nil, nil, nil, body) end
end

-- A body with %d gets a new number each time, and a new tenant before the last one is full.
function request()
  if fixed then return fixed end
  sent = sent + 1
  wrk.headers["x-partifact-tenant"] = tenant .. math.floor(sent / 4000)
  return wrk.format(nil, nil, nil, body:format(sent))
end

function response(status, _, text)
  if status ~= 200 or not text:find('"external_id"', 1, true) then failures = failures + 1 end
end

function done(summary)
  local errors = summary.errors
  local failed = threads[1]:get("failures") + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format('{"perSecond": %f, "failed": %d}', summary.requests / summary.duration * 1e6, failed))
end
