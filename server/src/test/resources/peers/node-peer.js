// Node as a server and as a client of the gateway. PeerProcess describes the environment and the lines on stdin.
const fs = require('node:fs');
const http = require('node:http');
const http2 = require('node:http2');
const https = require('node:https');
const readline = require('node:readline');
const { pipeline } = require('node:stream');

const env = process.env;
const host = '127.0.0.1';
const identity = { cert: fs.readFileSync('server.pem'), key: fs.readFileSync('server.pem') };
const ca = fs.readFileSync('ca.pem');
const ignore = () => {};

let generation = '';
let maxRequests = Infinity;
let held = 0;
const uses = new WeakMap();
const sessions = new Set();

// Counts a request, and says whether it is the last for its connection.
function isLast(connection) {
  const use = uses.get(connection) ?? { count: 0, generation };
  uses.set(connection, use);
  return ++use.count >= maxRequests || use.generation !== generation;
}

function track(session) {
  sessions.add(session);
  return session.on('error', ignore).on('close', () => sessions.delete(session));
}

function serve(request, response) {
  const path = request.url.split('?')[0];
  const session = request.stream?.session;
  if (isLast(session ?? request.socket)) {
    session ? session.close() : response.setHeader('connection', 'close');
  }
  response.setHeader('x-peer', env.NAME);
  if (path.startsWith('/files/')) {
    response.setHeader('content-length', fs.statSync('.' + path).size);
    pipeline(fs.createReadStream('.' + path), response, ignore);
  } else if (path === '/echo') {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      response.write(Buffer.concat(chunks));
      response.end();
    });
  } else if (path === '/hold') {
    held++;
    response.on('close', () => held--);
  } else {
    response.end(path === '/held' ? String(held) : generation);
  }
}

function endToEnd(headers) {
  const dropped = /^(:.*|host|connection|keep-alive|transfer-encoding)$/;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !dropped.test(name)));
}

function overHttp1(library, port) {
  const agent = new library.Agent({ keepAlive: true, ca });
  return (request, response) => {
    const headers = endToEnd(request.headers);
    const call = library.request({ host, port, agent, headers, method: request.method, path: request.url });
    call.on('error', () => response.destroy());
    call.on('response', (answer) => {
      call.shouldKeepAlive &&= !isLast(answer.socket);
      pipeline(answer, response.writeHead(answer.statusCode, endToEnd(answer.headers)), ignore);
    });
    request.pipe(call);
  };
}

function overHttp2(url) {
  let session;
  return (request, response) => {
    if (!session || session.closed || session.destroyed) {
      session = track(http2.connect(url, { ca }));
    }
    const own = session;
    const call = own.request({ ...endToEnd(request.headers), ':method': request.method, ':path': request.url });
    call.on('error', () => response.destroy());
    call.on('response', (head) => pipeline(call, response.writeHead(head[':status'], endToEnd(head)), ignore));
    if (isLast(own)) {
      session = undefined;
      retire(own);
    }
    if (!call.writableEnded) {
      request.pipe(call);
    }
  };
}

// Node would cancel the requests that wait for a session which is closed while it connects.
function retire(session) {
  session.connecting ? session.once('remoteSettings', () => session.close()) : session.close();
}

const patient = { keepAliveTimeout: 600_000 };
// Node's default of 10 MB has it refuse streams while a few large echoes wait.
const roomy = { maxSessionMemory: 200 };
const servers = {
  SERVE_HTTP1: http.createServer(patient, serve),
  SERVE_H2C: http2.createServer(roomy, serve).on('session', track),
  SERVE_HTTPS: https.createServer({ ...identity, ...patient }, serve),
  SERVE_H2: http2.createSecureServer({ ...identity, ...roomy }, serve).on('session', track),
  FORWARD_HTTP1: http.createServer(overHttp1(http, env.GATEWAY)),
  FORWARD_H2C: http.createServer(overHttp2(`http://${host}:${env.GATEWAY}`)),
  FORWARD_HTTPS: http.createServer(overHttp1(https, env.GATEWAY_TLS)),
  FORWARD_H2: http.createServer(overHttp2(`https://${host}:${env.GATEWAY_TLS}`)),
};
Object.entries(servers).forEach(([name, server]) => server.listen(env[name], host));

readline
  .createInterface({ input: process.stdin })
  .on('close', () => process.exit())
  .on('line', (line) => {
    const words = line.split(' ');
    generation = words[0];
    maxRequests = Number(words[1]);
    sessions.forEach(retire);
  });
