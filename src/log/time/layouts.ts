/** The layouts of stamps, in the notation of `notation.ts`. The first that fits is taken. */

export interface Layout {
  readonly name: string;
  readonly notation: string;
  /**
   * Where it counts as the line's own. By default that is at the start, after a priority, a level or
   * bracketed fields, or in the place where most of the first lines have it.
   * - `start`: not after a level or bracketed fields.
   * - `only start`: nowhere but the start, since many a number looks like it.
   * - `access`: also in brackets, as the fourth field or later.
   */
  readonly place?: 'start' | 'only start' | 'access';
  /** The day and the month may be the other way round. */
  readonly unordered?: true;
  /** W3C logs have it, whose times are UTC. */
  readonly isW3c?: true;
  /** It is syslog's: a year may follow, and then a host and a tag before any level. */
  readonly tagged?: true;
  /** One byte gives the level: the stamp's first, or the next after it. */
  readonly sign?: 'first' | 'next';
  /** Lines from 2 March 2026 at 08:15:03 UTC, or from 28 November for `unordered`. A test reads them all. */
  readonly samples: readonly string[];
}

export const LAYOUTS: readonly Layout[] = [
  {
    name: 'ISO 8601',
    notation: '%Y-%m-%d<Tt_>%T',
    samples: [
      '2026-03-02T08:15:03.123456789Z stdout F ready',
      '2026-03-02T04:15:03-0400 web sshd[71]: session opened',
      '2026-03-02T01:15:03-07 started',
      '<34>1 2026-03-02T09:15:03.003+01:00 web su - ID47 - failed',
      'I, [2026-03-02T08:15:03.120931 #71]  INFO -- : Completed 200 OK',
      '[2026-03-02T08:15:03,120][INFO ][o.e.n.Node] started',
    ],
  },
  {
    name: 'ISO 8601',
    notation: '%Y-%m-%d{,} %T',
    isW3c: true,
    samples: [
      '2026-03-02 08:15:03,120 - shop - INFO - started',
      '2026-03-02 10:15:03.120 CEST [71] LOG:  checkpoint complete',
      '2026-03-02 05:15:03.120 -03 [71] LOG:  checkpoint complete',
      '2026-03-02 09:15:03.120 +01:00 [INF] Now listening',
      '2026-03-02 09:15:03.12 +0100 CET m=+0.01 started',
      '2026-03-02  8:15:03 0 [Note] InnoDB: started',
      '2026-03-02 08:15:03, Info                  CBS    Loaded',
      '2026-03-02 8:15:03 a.m. started',
      'web-1  | 2026-03-02 08:15:03 started',
      '2026-03-02\t08:15:03\tAMS1\t512',
      'INFO  [main] 2026-03-02 08:15:03,120 Daemon.java:71 - started',
      ' WARN [main] 2026-03-02 08:15:03,120 Daemon.java:71 - slow',
      '\x1b[2m2026-03-02 08:15:03\x1b[0m \x1b[32mINFO\x1b[0m started',
    ],
  },
  {
    name: 'year, month, day',
    notation: '%Y</.->%m</.->%d{ -}{<T:_-|,>}{ }%H<:.->%M<:.->%S%F',
    samples: [
      '2026/03/02 08:15:03 [error] 71#71: *1 open() failed',
      '[GIN] 2026/03/02 - 08:15:03 | 200 | 1.2ms',
      '2026.03.02 08:15:03.120931 [ 71 ] {} <Information> Application: ready',
      '2026-03-02-08.15.03.120931 node-1 ready',
      '[2026.03.02-08.15.03:120][  0]LogInit: ready',
    ],
  },
  {
    // Above the next layout, which would read 1772031503000 as a day in 1772.
    name: 'epoch in milliseconds',
    notation: '%s%L',
    place: 'only start',
    samples: ['1772439303120 started', '[1772439303120.931] started'],
  },
  {
    name: 'ISO 8601',
    notation: '%Y%m%d{<T_.->}{ }%H{:}%M{:}%S%F',
    place: 'start',
    samples: ['20260302T081503Z started', '20260302-8:15:3:120|Step|71|ready', '20260302 08:15:03 started'],
  },
  {
    name: 'syslog',
    notation: '{<*.>}%b{-}{ }%d %T',
    place: 'start',
    tagged: true,
    samples: [
      'Mar  2 08:15:03 web CRON[71]: session opened',
      'Mar 02 08:15:03.120931 web systemd[1]: Started',
      'Mar-02 08:15:03.120 [main] DEBUG Launcher - started',
      'Mar  2 08:15:03 AM web app: ready',
      'Mar  2 08:15:03 2026 web app: ready',
      'Mar  2 09:15:03 CET 2026 ready',
      '*Mar  2 00:15:03.120 PST: %SYS-5-CONFIG_I: Configured',
      '<13>Mar 2 08:15:03 web app: ready',
      'Mar  2 08:15:03 lb haproxy[71]: 192.0.2.1:5000 [01/Mar/2026:23:00:00.120] in',
    ],
  },
  {
    name: 'access log',
    notation: '%d/%b/%Y{:}{ }%T',
    place: 'access',
    samples: [
      '192.0.2.1 - - [02/Mar/2026:11:45:03 +0330] "GET / HTTP/1.1" 200 5',
      'shop.example:443 192.0.2.1 - ann [02/Mar/2026:08:15:03 +0000] "GET / HTTP/2" 200 5',
      'localhost - ann [02/Mar/2026:08:15:03 +0000] "GET / HTTP/1.0" 200 5',
      '[02/Mar/2026 08:15:03] "GET / HTTP/1.1" 200 5',
    ],
  },
  {
    name: 'date',
    notation: '%a %b %d %T%P%Z %Y',
    samples: [
      '[Mon Mar 02 08:15:03.511569 2026] [core:error] [pid 71] denied',
      'Mon Mar  2 08:15:03 UTC 2026',
      'Mon Mar 2 00:15:03 2026 -0800',
    ],
  },
  {
    name: 'day, month name, year',
    notation: '{%a,}{%a}{ }%d<- >%b<- >%Y{,}{:}{ }%T',
    samples: [
      '02-Mar-2026 08:15:03.577 INFO [main] Server startup',
      '[02-Mar-2026 09:15:03 Europe/Berlin] PHP Warning:  Undefined variable',
      'Mon, 02 Mar 2026 08:15:03 GMT express:router dispatching',
      'Mon 02 Mar 2026 08:15:03 AM UTC',
    ],
  },
  {
    name: 'Redis',
    notation: '{%n:<MSCX> }%d %b {%Y }%T',
    sign: 'next',
    samples: [
      '1:M 02 Mar 2026 08:15:03.984 * Ready to accept connections',
      '[71] 02 Mar 08:15:03.984 # Saved',
    ],
  },
  {
    name: 'month name, day, year',
    notation: '{<*.>}{%a }%b %d{,} %Y{,}{ at} %T',
    samples: [
      'Mar 02, 2026 8:15:03 AM org.shop.Main start',
      '<Mar 2, 2026 8:15:03,120 AM UTC> <Notice> <Server> ready',
      'March 2, 2026 at 8:15:03 AM started',
      '<166>Mar 02 2026 08:15:03: %ASA-6-302013: Built',
      '.Mar  2 2026 09:15:03.120 CET: %LINK-3-UPDOWN: up',
      'Mon Mar 02 2026 09:15:03 GMT+0100 (Central European Standard Time) ready',
    ],
  },
  {
    name: 'ISO 8601',
    notation: '%a %Y-%m-%d %T',
    samples: ['Mon 2026-03-02 09:15:03 CET web systemd[1]: Started'],
  },
  {
    name: 'year, month name, day',
    notation: '%Y<- >%b{-}{ }%d %T',
    samples: [
      '2026 Mar  2 08:15:03 switch %ETHPORT-5-IF_UP: up',
      '[2026-Mar-02 08:15:03.120931] [info] ready',
    ],
  },
  {
    name: 'klog',
    notation: '<IWEF>%Y%m%d %T',
    sign: 'first',
    place: 'start',
    samples: ['I20260302 08:15:03.619632 71 main.cc:9] ready'],
  },
  {
    name: 'klog',
    notation: '<IWEF>%m%d %T',
    sign: 'first',
    place: 'start',
    samples: ['E0302 08:15:03.619632       1 reflector.go:71] failed to list'],
  },
  {
    name: 'logcat',
    notation: '%m-%d %T',
    place: 'start',
    samples: ['03-02 08:15:03.811  1702  2395 D WindowManager: shown'],
  },
  {
    name: 'day and month as numbers',
    notation: '%m</.->%d</.->%Y{,}{ -}{<:->}{ }%T',
    unordered: true,
    samples: ['11/28/2026 08:15:03 started', '28.11.2026 08:15:03 started', '11/28/2026, 8:15:03 AM started'],
  },
  {
    name: 'epoch',
    notation: '%s%F',
    place: 'only start',
    samples: ['1772439303.120     71 192.0.2.1 TCP_MISS/200 512 GET', '[1772439303] SERVICE ALERT: web'],
  },
  {
    name: 'auditd',
    notation: '{node=%w }{type=%w }{msg=}audit(%s%F{:%n)}',
    place: 'start',
    samples: [
      'type=SYSCALL msg=audit(1772439303.120:41): arch=c000003e',
      'node=web type=EOE msg=audit(1772439303.120:41):',
    ],
  },
  {
    name: 'apt',
    notation: '<SEL>{tart-Date}{nd-Date}{og started}{og ended}: %Y-%m-%d %T',
    place: 'only start',
    samples: ['Start-Date: 2026-03-02  08:15:03', 'Log ended: 2026-03-02  08:15:03'],
  },
  {
    name: 'MySQL slow queries',
    notation: '<#> Time: %Y-%m-%dT%T',
    place: 'only start',
    samples: ['# Time: 2026-03-02T08:15:03.120931Z'],
  },
];

/** A stamp without seconds is tried after all the others. */
export const TO_THE_MINUTE: Layout = {
  name: 'ISO 8601',
  notation: '%Y<-/>%m<-/>%d{T}{ }%H:%M',
  samples: ['2026-03-02 08:15 started', '2026-03-02T09:15+01:00 started'],
};

/** What starts like a date, but cannot be read without a guess. Each has a sample. */
export const NEAR_MISSES: readonly (readonly [notation: string, sample: string])[] = [
  ['%Y<-/>%m<-/>%d', '2026-03-02 started'],
  ['<12>###.##.##', '2026.03.02 started'],
  ['%Y-###T', '2026-061T08:15:03Z started'],
  ['%Y-W##', '2026-W10-1 started'],
  ['%Y年%m', '2026年3月2日 08:15:03 started'],
  ['%m<-/>%d<-/>%y{##}', '26/03/02 08:15:03 INFO Executor: started'],
  ['%m.%d.%Y', '02.03.2026 started'],
  ['%m<-/.>%d{.%y}{.}{,}{-}{ }%H:%M', '[03.02 08:15:03] chrome.exe - open'],
  ['###### %H{:}%M{:}%S', '260302 081503 71 INFO dfs.DataNode: started'],
  ['<12><09>##<01>#<0123>#{######}{####}', '20260302 started'],
  ['1############{###}{###}', '1772439303120931 started'],
  ['{%a,}{%a}{ }%d{.}<-/ >%b{.}{,}<-/ >%n', '02-Mar-26 08:15:03 started'],
  ['{%a,}{%a}{ }%b{.}{<-/>}{ }%d{,}<-/ >%n', 'Mon Mar  2 08:15:03 XYZ 2026'],
  ['%w %d ##:##:##', 'Mär  2 08:15:03 web app: started'],
  ['%d %w %Y %H:%M', '2 mars 2026 08:15:03 started'],
];
