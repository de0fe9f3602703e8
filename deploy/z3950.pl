#!/usr/bin/perl
# Z39.50 in front of `sverka serve`: Index Data's Simple2ZOOM, with the corrections that it needs here.
# See docs/administrator/library-systems.md.
use strict;
use warnings;
use File::Basename qw(dirname);
use Getopt::Long qw(GetOptions);

my $usage = "Usage: $0 [--listen HOST:PORT] [--url SVERKA_URL]\n";
my ($listen, $url) = ($ENV{SVERKA_Z3950_LISTEN} || '127.0.0.1:2100', $ENV{SVERKA_Z3950_URL});
GetOptions('listen=s' => \$listen, 'url=s' => \$url, 'help' => sub { print $usage; exit }) && !@ARGV or die $usage;
die "--listen takes HOST:PORT, such as 0.0.0.0:2100\n" if $listen !~ /^\S+:\d+$/;
die "--url begins with http:// or https://\n" if $url && $url !~ m{^https?://};
eval { require Net::Z3950::Simple2ZOOM }
    or die "Simple2ZOOM is missing. On Debian: apt-get install libnet-z3950-simple2zoom-perl\n";

sub around {
    my ($name, $wrapper) = @_;
    no strict 'refs';
    no warnings 'redefine';
    my $original = *{$name}{CODE} or die "This version of Simple2ZOOM has no $name\n";
    *{$name} = sub { $wrapper->($original, @_) };
}

around 'Net::Z3950::Simple2ZOOM::_reload_config_file' => sub {
    my ($original, $gateway) = @_;
    $original->($gateway);
    my $databases = $gateway->{cfg}{database};
    $databases->{authorities}{zurl} = $url =~ s{(/sru)?/*$}{/sru}r if $url;
    $databases->{Default} = $databases->{authorities};
};

# A database named cfg:address=... would let any client make the gateway connect to any host.
around 'Net::Z3950::Simple2ZOOM::_extract_config' => sub { undef };

# It joins a term's bytes to decoded text, which encodes Cyrillic twice. It also leaves brackets and the word "and"
# unquoted, and escapes nothing. A blank makes it quote the term.
around 'Net::Z3950::RPN::Term::_toCQL' => sub {
    my ($original, $node, @rest) = @_;
    local $node->{term} = ' ' . ($node->{term} =~ s/(["\\])/\\$1/gr);
    my $cql = $original->($node, @rest);
    utf8::downgrade($cql);
    return $cql;
};

# It drops the connection on a query that is not of type 1.
around 'Net::Z3950::Simple2ZOOM::_real_search_handler' => sub {
    my ($original, $request) = @_;
    Net::Z3950::Simple2ZOOM::_throw(107) if !$request->{RPN}{query};
    $original->($request);
};

# Its own plain text is a dump of the XML tree.
around 'Net::Z3950::Simple2ZOOM::_format_sutrs' => sub {
    my (undef, $xml) = @_;
    return MARC::Record->new_from_xml($xml, 'UTF-8')->as_formatted() . "\n";
};

# MARC::Record ends every leader as MARC 21 does.
around 'Net::Z3950::Simple2ZOOM::_real_fetch_handler' => sub {
    my ($original, $request) = @_;
    $original->($request);
    substr($request->{RECORD}, 23, 1) = ' ' if $request->{REQ_FORM} =~ /^1\.2\.840\.10003\.5\.(1|28)$/;
};

# What readers look for stays out of the log.
{ no warnings 'once'; $Net::Z3950::Simple2ZOOM::TIME = 0 }
$SIG{__WARN__} = sub { warn @_ if $_[0] !~ /^(search|scan|sort): |^Requesting schema|^Found database/ };

my $gateway = Net::Z3950::Simple2ZOOM->new(dirname(__FILE__) . '/z3950.xml');
print STDERR "Serving Z39.50 at $listen, database authorities\n";
$gateway->launch_server('z3950.pl', '-v', 'none,fatal,warn', "tcp:$listen");
